"""A twice-yearly revision, in all three roles."""

import re

from tests.pdfs import text_of
from tests.servers import running
from tests.world import SAMPLE_PAGE


def test_a_cycle_runs_from_its_dates_to_the_final_rules(demo):
    demo.use_keyboard_without_scripts()
    running.manage(demo.env, "import_rules", SAMPLE_PAGE, "--demo")
    demo.become("Admin")
    demo.follow("Cycles")
    demo.look("cycles")
    demo.follow("Enter a timetable")
    demo.press("Work out the milestones")
    demo.sees("Draft Rules issued", "D-44")
    demo.look("cycle")
    demo.follow(re.compile(r"Wessex \d+ \w+ rules"))
    revision = demo.url

    demo.become("Planner")
    demo.page.goto(revision)
    demo.press("Propose a change")
    demo.follow("Add a change")
    demo.fill({"Which rule do you want to change?": "whitton"})
    demo.press("Find the rule")
    demo.follow("Propose a change to Up train off the Feltham line")
    demo.fill({"Technical value": "113"})
    demo.press("Save and continue")
    demo.follow("Reasons and sources")
    details = (
        "Title",
        "Why is the change proposed?",
        "Infrastructure: source",
        "Rolling stock: source",
    )
    demo.fill(dict.fromkeys(details, "New signalling at Whitton"))
    demo.press("Save and continue")
    demo.sees("joins the twice-yearly cycle")
    demo.press("Submit and e-mail")

    demo.become("Admin")
    move_on(demo, revision, "Consulting on changes")
    demo.follow("Prepare the Draft Rules")
    demo.press("Preview")
    demo.sees("Condition D2.2.3")
    demo.press("Publish version")

    demo.become("Freightliner operator")
    demo.follow("Respond to the Draft Rules Wessex")
    demo.choose("Object", exact=True)
    demo.fill({"Reasons": "Freight needs longer.", "Value instead": "2.5"})
    demo.look("draft-response")
    demo.press("Send the response")
    demo.become("South Western Railway operator")
    demo.follow("Respond to the Draft Rules Wessex")
    demo.choose("Agree to the rest")
    demo.press("Send the response")

    demo.become("Planner")
    move_on(demo, revision, "No response in time")
    demo.look("revision")
    demo.follow("Open the board")
    demo.sees("Wants 2½", "Unanswered")
    demo.choose("WES-0001 change 1")
    demo.choose("Accept", exact=True)
    demo.choose("(d) Short journey times")
    demo.fill(
        {"Reasons for the decision": "It is measured.", "How were they weighed?": "Time first."}
    )
    demo.look("board")
    demo.press("Save for the ticked changes")
    demo.follow("WES-0001/1")
    demo.fill({"Answer to Freightliner": "The footnote already adds time for freight."})
    demo.look("board-change")
    demo.press("Save", exact=True)

    demo.become("Admin")
    demo.follow("Issue the Final Rules Wessex")
    demo.look("checklist")
    demo.press("Preview")
    demo.sees("confirmed as they stood", "Condition D2.2.5")
    demo.press("Publish version")

    demo.become("Freightliner operator")
    demo.page.goto(revision)
    link = demo.page.get_by_role("link", name="Letter to Freightliner").get_attribute("href")
    assert "The footnote already adds time for freight." in text_of(
        demo.page.request.get(link).body()
    )


def move_on(demo, revision, until):
    demo.page.goto(revision)
    demo.press("Move the clock to this case's next deadline")
    demo.sees(until)
