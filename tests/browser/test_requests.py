"""A TOVR, and one case of each engineering access procedure, from the first form to a decision."""

from datetime import datetime, timedelta

from tprflow.wording import LONDON

FREIGHT, OTHER = "Freightliner operator", "Greater Anglia operator"


def ahead(weeks):
    return (datetime.now(LONDON) + timedelta(weeks=weeks)).date().isoformat()


def start(demo, kind, answers, *choices):
    demo.follow("Requests")
    demo.follow(f"New: {kind}")
    demo.fill(answers)
    for label in ("Anglia", *choices):
        demo.choose(label, exact=True)


def as_account(demo, account):
    here = demo.url
    demo.become(account)
    demo.page.goto(here)


def step(demo, name, answers=None, *choices):
    demo.follow(name, exact=True)
    demo.fill(answers or {})
    for label in choices:
        demo.choose(label)
    demo.press(name, exact=True)


def respond(demo, link, choice, reasons=""):
    demo.follow(link, exact=True)
    demo.choose(choice, exact=True)
    demo.fill({"Reasons": reasons})
    demo.press("Send the response")


def a_tovr(demo):
    demo.become(FREIGHT)
    points = "Ely, stop\nSoham, pass\nKennett, stop"
    train = {
        "Headcode": "4L90",
        "First day": ahead(2),
        "Timing load": "66",
        "Timing points": points,
    }
    start(demo, "Train Operator Variation Request", train, "Add one", "Permanent")
    demo.press("Check the TOVR")
    demo.sees("2 SRTs are missing", "may finish after the train runs")
    demo.choose("Option 1")
    values = {"stop to pass: technical": "7:10", "pass to stop: technical": "545"}
    demo.fill(values | {"Source data": "Modelled."})
    demo.look("tovr-checked")
    demo.press("Submit the TOVR")
    demo.sees("Paused", "5 working days left")
    demo.look("tovr-paused")

    as_account(demo, "Planner")
    demo.follow("Pass assurance and consult")
    for name in ("CrossCountry", "GB Railfreight"):
        demo.untick(name)
    demo.press("Pass assurance and consult")
    as_account(demo, OTHER)
    demo.look("tovr-consulted")
    respond(demo, "Respond", "Counter-propose", "It takes longer.")
    as_account(demo, "Planner")
    demo.follow("Decide on the SRTs")
    grounds = {"Reasons": "Timed.", "How they were weighed": "Reliability first."}
    demo.fill(grounds | {"stop to pass: amended": "7½", "Answer to Greater": "Agreed."})
    demo.choose("Amended", exact=True)
    demo.choose("(c)")
    demo.look("tovr-deciding")
    demo.press("Decide on the SRTs")
    step(demo, "Inform and record in Bplan")
    step(demo, "Answer the TOVR", {"Reasons": "The path is clear."}, "Accepted")
    demo.sees("TOVR answered: accepted", "7½ min (consulted on as 7)")
    demo.look("tovr-answered")


def propose(demo, kind, button, answers, *choices):
    start(demo, kind, answers | {"Reasons": "Renewals."}, *choices)
    demo.choose("Greater Anglia")
    demo.look(f"new-{kind.split()[-1].lower()}")
    demo.press(button)
    as_account(demo, OTHER)


def the_statement(demo):
    change = {
        "Title": "Soham block",
        "Lines": "Soham",
        "First day": ahead(30),
        "The change": "Shut.",
    }
    propose(demo, "Change to the Engineering Access", "Propose a change", change, "Add")
    respond(demo, "Respond", "Agree")
    as_account(demo, "Planner")
    step(demo, "Decide", {"Reasons": "Needed.", "How they were": "Upkeep."}, "Accepted", "(a)")
    demo.sees("Open to appeal")


def a_strategy_notice(demo):
    change = {"Title": "Later", "reference": "Ely", "First day": ahead(130), "The change": "Moved."}
    propose(demo, "Change to a Possessions", "Propose a change", change, "Amend the notice")
    respond(demo, "Respond", "Ask for more time", "We are busy.")
    as_account(demo, "Planner")
    demo.follow("Give more time")
    day = datetime.now(LONDON).date() + timedelta(weeks=8)
    while day.weekday() != 2 or (day.month, day.day) > (12, 24) or (day.month, day.day) < (1, 4):
        day += timedelta(days=1)  # a Wednesday away from Christmas is always worked
    demo.fill({"New last day": day.isoformat(), "Reasons": "Fair."})
    demo.press("Give more time")
    demo.sees("More time given", f"Wed {day.day} {day:%B %Y}")
    demo.look("strategy-notice")


def a_weekly_variation(demo):
    said = {
        "Title": "Soham",
        "First day": ahead(33),
        "Restrictions of": "Shut.",
        "Variations": "No.",
    }
    propose(demo, "Weekly variation", "Propose restrictions", said)
    respond(demo, "Respond", "Agree")
    as_account(demo, "Planner")
    step(
        demo, "Ask for revised Access Proposals", {"Train slots": "2L60", "Reasons": "It is shut."}
    )
    demo.sees("Being revised", "TW-14")
    demo.look("weekly")


def a_study(demo):
    demo.become(FREIGHT)
    asked = {
        "Title": "Diversions",
        "possession": "Soham",
        "first day": ahead(30),
        "Output": "A plan",
    }
    start(demo, "Capacity study", asked | {"Delivery date": ahead(6)})
    demo.choose("Severity 3")
    demo.press("Ask for a study")
    as_account(demo, "Planner")
    step(demo, "Agree the terms")
    step(demo, "Deliver the study", {"Findings": "Two paths an hour."})
    demo.sees("Closed", "Two paths an hour.")


def test_a_tovr_and_each_access_procedure_are_run_in_the_browser(demo):
    demo.use_keyboard_without_scripts()
    for story in (a_tovr, the_statement, a_strategy_notice, a_weekly_variation, a_study):
        story(demo)
    demo.follow("Your tasks")
    demo.look("requests-tasks")
    demo.follow("Requests")
    demo.look("requests-queue")
    demo.page.set_viewport_size({"width": 375, "height": 800})
    demo.follow("TOVR-")
    demo.look("tovr-phone")
    assert demo.page.evaluate("document.documentElement.scrollWidth") <= 375
