"""One change, the whole way: import, propose, consult, deem, decide, appeal, publish."""

from datetime import date

from playwright.sync_api import expect

from tests.pdfs import text_of
from tests.servers import running
from tests.world import SAMPLE_PAGE

YEAR = date.today().year + 1  # noqa: DTZ011 (a timetable that has ended cannot be amended)
PHONE = {"width": 390, "height": 800}


def test_a_change_goes_the_whole_way_in_a_browser(demo, tmp_path):
    demo.use_keyboard_without_scripts()
    import_the_page(demo)
    case = propose(demo)
    respond(demo, case)
    reach_the_deadline(demo, case)
    decide(demo)
    appeal(demo, case)
    commentary = publish(demo)

    text = text_of(commentary)
    for words in ("Version 4.3", "2½#*", "3#*", "Longer trains clear", "WES-0001", "D3.4.3"):
        assert words in text
    written = tmp_path / "note.pdf"
    running.manage(demo.env, "commentary", "Wessex", YEAR, "4.3", "-o", written, "--demo")
    assert written.read_bytes() == commentary

    demo.page.goto(case)
    demo.sees(f"Published in Wessex {YEAR} version 4.3")
    demo.look("case-published")
    demo.follow("History")
    demo.sees("Deadline task", "deemed to agree", "Change 1: planning value in seconds")
    demo.look("history")
    assert "are intact" in running.manage(demo.env, "verify_audit", "--demo").stdout


def import_the_page(demo):
    demo.page.goto("/")
    demo.look("sign-in")
    demo.become("Admin")
    demo.look("home-admin")
    demo.follow("Rule books")
    demo.follow("Import a rule book")
    page = SAMPLE_PAGE.read_bytes().replace(b"Timetable 2022", f"Timetable {YEAR}".encode())
    demo.attach("Rule book", {"name": "page.txt", "mimeType": "text/plain", "buffer": page})
    demo.press("Upload and preview")
    demo.sees("3 junction margins", "2½#*")
    demo.look("import-preview")
    demo.press("Import as a baseline edition")
    demo.sees(f"Wessex {YEAR} version 4.2 holds", "# Add half a minute behind freight.")


def propose(demo):
    demo.become("Planner")
    demo.look("home-planner")
    demo.follow("Proposals", exact=True)
    demo.follow("Propose a change")
    demo.fill({"Which rule do you want to change?": "whitton margin"})
    demo.press("Find the rule")
    demo.look("found")
    demo.follow("Propose a change to Up train off the Feltham line")
    demo.fill({"Technical value": "2m52s", "Planning value": "three"})
    demo.press("Save and continue")
    demo.sees("“three” cannot be read as a time")
    demo.look("change-error")
    expect(demo.page.get_by_label("Technical value").first).to_have_value("2m52s")
    demo.fill({"Planning value": ""})
    demo.press("Save and continue")
    demo.sees("Planning value 3 min, from a technical 2 min 52 s")
    demo.fill(
        {
            "Why is the change proposed?": "Longer trains clear the junction more slowly.",
            "Planned date": f"{YEAR}-09-01",
            "Infrastructure: source data": "Signalling plan",
            "Rolling stock: source data": "Ten-car units",
        }
    )
    demo.look("details")
    demo.press("Save and continue")
    demo.sees("There is a problem")
    demo.follow("say which operational remedies")
    demo.fill({"Which operational remedies": "None helps.", "impact assessment": "Not needed."})
    timings = {"name": "timings.csv", "mimeType": "text/csv", "buffer": b"run,s\n1,172\n"}
    demo.attach("Evidence", timings)
    demo.press("Save and continue")
    demo.sees("Check and submit", "+8 s (+4.7%)", "timings.csv")
    demo.look("submit")
    demo.press("Submit and e-mail")
    demo.sees("Submitted as WES-0001")
    return demo.url


def respond(demo, case):
    demo.page.set_viewport_size(PHONE)
    demo.follow("Read the e-mail")
    demo.sees("WES-0001: respond by 5pm on")
    demo.look("outbox")
    demo.press("Open its link as South Western Railway operator")
    demo.choose("Agree", exact=True)
    demo.press("Send the response")
    demo.sees("South Western Railway's response is recorded")

    demo.become("Freightliner operator")
    demo.look("home-operator-phone")
    demo.follow("Respond WES-0001")
    demo.choose("Counter-propose")
    demo.fill({"The value you propose": "3½", "Reasons": "Our trains are longer still."})
    demo.look("respond-phone")
    demo.press("Send the response")
    demo.sees("3½ min")
    demo.look("case-phone")
    demo.page.set_viewport_size({"width": 1280, "height": 900})

    demo.become("CrossCountry operator")
    demo.follow("Respond WES-0001")
    demo.choose("Ask for a joint investigation")
    demo.fill({"Reasons": "Let us time it together."})
    demo.press("Send the response")
    demo.fill({"Add a comment": "Which braking rate was used?"})
    demo.press("Add the comment")
    demo.sees("Your comment is added", "Which braking rate was used?")
    assert demo.url.startswith(case)


def reach_the_deadline(demo, case):
    demo.become("Planner")
    demo.page.goto(case)
    demo.press("Move the clock to this case's next deadline")
    demo.sees("Deemed to agree", "Awaiting decision", "5 working days left")
    demo.look("case-deciding")


def decide(demo):
    demo.follow("Decide", exact=True)
    demo.choose("Accept", exact=True)
    demo.fill(
        {
            "Answer to CrossCountry": "The timings are recent, so no investigation is needed.",
            "Answer to Freightliner": "The footnote adds time behind freight.",
            "Reasons for the decision": "The technical value supports 3 minutes.",
            "How were they weighed?": "Performance outweighs the capacity lost.",
        }
    )
    demo.choose("(c) Train performance")
    demo.look("decide")
    demo.press("Record and send the decision")
    demo.sees("Open to appeal", "Accepted")


def appeal(demo, case):
    demo.become("Great Western Railway operator")
    demo.page.goto(f"{case}appeal/")
    demo.sees("deemed to agree and has no right of appeal")
    demo.become("Freightliner operator")
    demo.follow("appeal if you wish WES-0001")
    demo.follow("Appeal", exact=True)
    demo.fill({"Grounds": "Our counter-proposal was not weighed."})
    demo.press("Record the appeal")
    demo.become("Planner")
    demo.follow("Record the appeal's outcome WES-0001")
    demo.choose("Dismissed")
    demo.fill({"Panel reference": "TTP0001", "What was determined?": "The decision stands."})
    demo.press("Record the outcome")
    demo.sees("recorded as dismissed")


def publish(demo):
    demo.become("Admin")
    demo.follow("Publish the next Wessex edition")
    demo.look("publish-choose")
    demo.press("Preview")
    demo.sees(f"Commentary on the Wessex Timetable Planning Rules {YEAR}")
    demo.look("publish-preview")
    demo.press("Publish version 4.3")
    demo.sees(f"Wessex {YEAR} version 4.3 is published")
    link = demo.page.get_by_role("link", name="Open the commentary").get_attribute("href")
    demo.follow("See it in the book")
    demo.sees("3#*", "Changed")
    return demo.page.request.get(link).body()
