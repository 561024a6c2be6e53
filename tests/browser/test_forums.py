"""A forum is recorded, and what it deferred returns on an agenda that is then reordered."""

from datetime import datetime, timedelta

from playwright.sync_api import expect

from tprflow.wording import LONDON


def test_a_deferred_item_returns_and_the_next_agenda_is_reordered(demo):
    yesterday = datetime.now(LONDON).date() - timedelta(days=1)
    demo.become("Planner")
    demo.follow("Forums")
    demo.follow("Call a forum for Anglia")
    for proposal in demo.page.locator("[name=proposals]").all():
        proposal.uncheck()
    demo.fill({"Date and time": f"{yesterday}T10:00", "Other items": "Dwells at Ely"})
    demo.press("Save and invite")

    demo.follow("Write the minutes")
    for attended in demo.page.get_by_label("Attended", exact=True).all():
        attended.check()
    names = demo.page.get_by_label("Who came from").first
    names.fill("Their planner")
    demo.choose("Absent")
    expect(names).to_be_hidden()
    demo.fill({"Dwells at Ely": "The timings are not ready."})
    demo.choose("Deferred", exact=True)
    demo.look("forum-minutes")
    demo.press("Save")
    demo.follow("Add an action")
    demo.fill(
        {"What is to be done?": "Time the dwells.", "By when?": f"{yesterday + timedelta(30)}"}
    )
    demo.select("Owner", "Freightliner")
    demo.press("Save")
    demo.follow("Issue the minutes")
    demo.press("Issue the minutes")
    demo.sees("Outcome: deferred")
    expect(demo.page.locator("main")).not_to_contain_text("Their planner")

    demo.use_keyboard_without_scripts()
    demo.become("Planner")
    demo.page.goto("/forums/?state=to-come")
    demo.follow("Anglia TPR forum")
    demo.sees("1. Dwells at Ely (deferred from", "Time the dwells.")
    demo.follow("Reorder the agenda")
    demo.select("Plans for the next revision", "1")
    demo.look("forum-order")
    demo.press("Save the order")
    demo.sees("1. Plans for the next revision", "2. Dwells at Ely")
    demo.look("forum-next")
