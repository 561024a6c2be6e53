"""Follow the tutorial on a new demo and retake its pictures: `python -m scripts.screenshots`.

This also retakes the README's picture. It needs Chromium and the development requirements.
Keep its steps the same as those in docs/tutorial.md.
"""

from datetime import date, timedelta
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image
from playwright.sync_api import sync_playwright

from tests import needs
from tests.browser.conftest import QUIET
from tests.browser.visitor import Visitor
from tests.servers import running

IMAGES = Path(__file__).parents[1] / "docs" / "images"
WINDOW = {"width": 1040, "height": 800}
MARGIN = 12


def propose(demo: Visitor) -> None:
    demo.become("Planner")
    demo.fill({"Which rule do you want to change?": "leaves whitemoor"})
    demo.press("Find the rule")
    demo.follow("Propose a change to Freight leaves Whitemoor")
    demo.fill({"Technical value": "4:13"})
    photograph(demo, "change", "main table", "summary:has-text('Work it out')")
    demo.press("Save and continue")
    demo.sees("Planning value 4½ min")
    demo.fill(
        {
            "Title": "Longer margin behind freight from Whitemoor",
            "Why is the change proposed?": "Longer trains take more time to clear the junction.",
            "Infrastructure: source data": "Signalling plan",
            "Rolling stock: source data": "Class 66 with 1,600 tonnes",
            "Which operational remedies": "None would help.",
            "impact assessment": "No. No train is planned this closely.",
        }
    )
    if demo.page.get_by_role("radio", name="running now", checked=True).count():
        demo.fill({"Planned date": str(date.today() + timedelta(weeks=6))})  # noqa: DTZ011
    demo.press("Save and continue")
    photograph(demo, "submit", "h2:text-is('Notice')", "button:has-text('Submit and e-mail')")
    demo.press("Submit and e-mail the ticked operators")
    demo.sees("Submitted as ANG-")


def respond(demo: Visitor) -> None:
    demo.follow("Read the e-mail")
    demo.select("To", "Greater Anglia operator")
    demo.press("Filter")
    photograph(demo, "notice", "main details", "main details")
    demo.press("Open its link as Greater Anglia operator")
    demo.choose("Agree", exact=True)
    demo.press("Send the response")
    demo.sees("Greater Anglia's response is recorded")

    switch_to(demo, "Freightliner operator")
    demo.follow("Respond", exact=True)
    demo.choose("Counter-propose")
    demo.fill({"The value you propose": "5", "Reasons": "Our trains are longer still."})
    photograph(demo, "respond", "main h3", "button:has-text('Send the response')")
    demo.press("Send the response")
    demo.sees("Freightliner's response is recorded")


def decide(demo: Visitor) -> None:
    switch_to(demo, "Planner")
    demo.press("Move the clock to this case's next deadline")
    demo.sees("Awaiting decision", "Deemed to agree")
    demo.page.reload()
    responses = "table:has-text('Deemed to agree')"
    photograph(demo, "proposal", "header", "main p:has-text('Technical value')")
    photograph(demo, "responses", "h2:text-is('Responses')", responses)
    demo.follow("Decide", exact=True)
    demo.choose("Accept", exact=True)
    demo.fill(
        {
            "Answer to Freightliner": "The model used the longest train that runs here.",
            "Reasons for the decision": "The technical value supports 4½ minutes.",
            "How were they weighed?": "Performance outweighs the capacity lost.",
        }
    )
    demo.choose("(c) Train performance")
    photograph(demo, "decide", "main h3", "main .card:has(textarea)")
    demo.press("Record and send the decision")
    demo.sees("Open to appeal", "Accepted")
    demo.press("Move the clock to this case's next deadline")
    demo.sees("Closed")


def publish(demo: Visitor) -> None:
    switch_to(demo, "Admin")
    demo.follow("Your tasks")
    demo.follow("Publish the next Anglia edition")
    photograph(demo, "publish", "h2:text-is('How to publish it')", "button:has-text('Preview')")
    demo.press("Preview")
    demo.press("Publish version")
    demo.sees("is published", "Open the commentary")
    demo.follow("See it in the book")
    demo.follow("History of Freight leaves Whitemoor")
    demo.sees("Longer margin behind freight from Whitemoor", "Our trains are longer still.")
    photograph(demo, "history", "h2:text-is('In each edition')", "main tbody tr:nth-child(4)")


def switch_to(demo: Visitor, account: str) -> None:
    demo.follow("Switch account")
    demo.press(f"Sign in as {account}", exact=True)


def photograph(demo: Visitor, name: str, first: str, last: str) -> None:
    """Save the strip of the page that runs from one CSS selector down to another."""
    demo.page.evaluate("document.activeElement.blur(); scrollTo(0, 0)")
    top, bottom = (demo.page.locator(one).first.bounding_box() for one in (first, last))
    page = Image.open(BytesIO(demo.page.screenshot(full_page=True))).convert("RGB")
    end = bottom["y"] + bottom["height"] + MARGIN
    strip = page.crop((0, max(top["y"] - MARGIN, 0), page.width, end))
    strip.quantize(method=Image.Quantize.MAXCOVERAGE).save(IMAGES / f"{name}.png", optimize=True)


def main() -> None:
    with (
        TemporaryDirectory() as folder,
        running.tprflow(running.environment(folder), "demo") as (address, _),
        sync_playwright() as playwright,
    ):
        chromium = needs.program("chromium", "chromium-browser", "google-chrome")
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        demo = Visitor(browser, address, env=None, viewport=WINDOW)
        for part in (propose, respond, decide, publish):
            part(demo)


if __name__ == "__main__":
    main()
