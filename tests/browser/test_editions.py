"""Revising the Final Rules under D2.2.7, publishing the result, and correcting its date."""

from playwright.sync_api import expect

from tests.browser.test_main_job import YEAR, import_the_page
from tests.pdfs import text_of


def test_the_final_rules_are_revised_and_the_date_is_corrected(demo):
    import_the_page(demo)
    draft(demo)
    consult(demo)
    publish(demo)
    correct(demo)


def draft(demo):
    demo.become("Planner")
    demo.follow("Proposals", exact=True)
    demo.follow("Propose a change")
    demo.fill({"Which rule do you want to change?": "whitton margin"})
    demo.press("Find the rule")
    demo.follow("Propose a change to Up train off the Feltham line")
    demo.fill({"Technical value": "110"})
    demo.press("Save and continue")
    demo.fill(
        {
            "Why is the change proposed?": "The junction has been relaid.",
            "Planned date": f"{YEAR + 4}-09-01",
            "Infrastructure: source data": "Signalling plan",
            "Rolling stock: source data": "Ten-car units",
            "impact assessment": "Not needed.",
        }
    )
    demo.press("Save and continue")
    demo.sees(f"is outside the {YEAR} Subsidiary timetable")
    demo.look("planned-date-error")
    demo.fill({"Planned date": f"{YEAR}-09-01"})
    demo.press("Save and continue")


def consult(demo):
    period = "Working days that operators have to respond"
    expect(demo.page.get_by_label(period)).to_be_hidden()
    demo.choose("Revising the Final Rules")
    demo.fill({period: "0"})
    demo.press("Submit and e-mail")
    demo.sees("from 1 to 60 working days")
    demo.look("amended-rules-notice")
    demo.fill({period: "15"})
    demo.press("Submit and e-mail")
    demo.sees("Submitted as WES-0001", "Revising the Final Rules (D2.2.7)")
    demo.press("Move the clock to this case's next deadline")
    demo.sees("Awaiting decision")
    expect(demo.page.get_by_text("Deemed to agree")).to_have_count(0)
    demo.look("amended-rules-case")
    demo.follow("Decide", exact=True)
    demo.choose("Accept", exact=True)
    demo.fill({"Reasons for the decision": "It was timed.", "How were they weighed?": "Evenly."})
    demo.choose("(c) Train performance")
    demo.press("Record and send the decision")


def publish(demo):
    demo.become("Admin")
    demo.follow("Publish the next Wessex edition")
    demo.fill({"In force from": f"{YEAR + 4}-01-01"})
    demo.press("Preview")
    demo.sees(f"The {YEAR} Subsidiary timetable ends on")
    demo.look("publish-date-error")
    demo.fill({"In force from": f"{YEAR}-08-01"})
    demo.press("Preview")
    demo.look("amended-rules-commentary")
    demo.press("Publish version 4.3")
    link = demo.page.get_by_role("link", name="Open the commentary").get_attribute("href")
    text = text_of(demo.page.request.get(link).body())
    assert ("D2.2.7" in text, "D2.2.8" in text, "D3.4.3" in text) == (True, True, False)


def correct(demo):
    demo.follow("Correct the date in force")
    demo.fill({"In force from": f"{YEAR}-09-01", "Why is the date": "August was a slip."})
    demo.look("correct-date")
    demo.press("Correct the date")
    demo.sees(f"in force from 1 September {YEAR}, not 1 August {YEAR}")
    demo.look("date-corrected")
    demo.follow("Read the rule book")
    demo.sees("August was a slip.")
    demo.look("date-corrected-book")
