"""From a rule to its history and its dossier; then the admin's check and the report."""

import re
from pathlib import Path

from playwright.sync_api import expect

from tests.consultation.dossier.reading import unpacked
from tests.pdfs import text_of


def test_a_rule_leads_to_its_history_and_to_a_dossier(demo):
    demo.become("Freightliner operator")
    demo.page.goto("/rules/in-force/")
    demo.fill({"Date": "2099-01-01"})
    demo.press("Show")
    demo.look("in-force")
    demo.follow(re.compile(r"Anglia \d+ version"))
    demo.page.goto(demo.url + "?q=whitemoor")
    demo.follow("History of Passenger passes towards March")
    demo.sees("Technical value 3 min 13 s", "Nothing explains why", "A freight train is longer")
    demo.look("entry")
    demo.follow(re.compile(r"Make a dossier for ANG"))
    demo.look("dossier-ask")
    demo.press("Make the dossier")
    link = demo.page.get_by_role("link", name="Download the dossier")
    expect(link).to_be_visible(timeout=120_000)
    demo.look("dossier-ready")
    with demo.page.expect_download() as download:
        link.click()
    files = unpacked(Path(download.value.path()).read_bytes())
    assert "Absent: Freightliner" in text_of(files["dossier.pdf"])

    demo.become("Admin")
    demo.follow("Manage")
    demo.follow("Check the record")
    demo.press("Check now")
    demo.sees("are intact")
    demo.look("check")
    demo.follow("Report", exact=True)
    demo.select("Route", "Anglia")
    demo.press("Filter")
    demo.sees("Deadlines met by Network Rail", "Deeming rate", "Cases by stage")
    assert "route=anglia" in demo.url
    demo.look("report")
    demo.page.set_viewport_size({"width": 375, "height": 800})
    demo.look("report-phone")
    assert demo.page.evaluate("document.documentElement.scrollWidth") <= 375
