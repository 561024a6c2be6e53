"""Bplan and CIF go in through the browser, and people find what is in them by typing."""

from playwright.sync_api import expect

from tests.rulebook.network.files import GEOGRAPHY, loc, tlk
from tests.rulebook.schedules.files import header, train


def test_bplan_and_schedules_are_uploaded_and_used(demo, tmp_path):
    bplan = GEOGRAPHY + loc("MRCHWJN", "March West Jn") + tlk()
    slow = train("A1", "ASHBY 1000, BROOK 1005, COLE 1010", "LE")
    cif = header() + slow + train("A2", "ASHBY 1100, COLE 1108", "ZZ")
    demo.become("Admin")
    for link, text, counted in (("Bplan", bplan, "TLK 1"), ("Train schedules", cif, "BS 2")):
        (tmp_path / "file.txt").write_bytes(text.encode("cp1252"))
        demo.follow("Rule books")
        demo.follow(link, exact=True)
        demo.attach("File", tmp_path / "file.txt")
        demo.press("Upload and load")
        demo.sees(counted)
    demo.look("network-loaded")

    many = "".join(train(f"X{number:05}", "FORD 0900, GOWER 0910") for number in range(20))
    for text, change in ((many, "20 added, 2 unchanged"), (cif, "20 removed, 2 unchanged")):
        (tmp_path / "next.txt").write_text(text)
        demo.attach("File", tmp_path / "next.txt")
        demo.press("Upload and see what changes")
        demo.sees("What next.txt will change", change)
        demo.press("Load this file")
    demo.sees("Tick the box to confirm")
    demo.look("network-confirm")
    demo.page.get_by_label("Yes, remove them").check()
    demo.press("Load this file")
    demo.sees("Loaded next.txt")

    demo.become("Planner")
    demo.follow("Rule books")
    demo.look("network-links")
    demo.follow("Look up a sectional running time")
    demo.page.get_by_label("From").press_sequentially("ash")
    expect(demo.page.locator("datalist option").first).to_have_attribute("value", "Ashby [ASHBY]")
    demo.fill({"From": "Ashby [ASHBY]", "Timing load": "158"})
    demo.press("Find")
    demo.look("network-srts")
    demo.follow("Ashby to Brook Jn")
    demo.sees("4½", "Bplan file file.txt")
    demo.look("network-srt")
    demo.follow("Propose a change on Anglia")
    demo.sees("Propose a running time")

    demo.follow("Rule books")
    demo.follow("Anglia locations")
    demo.follow("Match March West Junction")
    demo.look("network-match")
    demo.press("Confirm")
    demo.sees("March West Jn [MRCHWJN]")
    demo.look("network-locations")

    demo.follow("Rule books")
    demo.follow("Who runs here?")
    demo.page.set_viewport_size({"width": 375, "height": 800})
    demo.fill({"Place": "Brook Junction", "To": "COLE"})
    demo.press("Count the trains")
    demo.sees("Greater Anglia", "Up to 1 freight")
    demo.look("network-who-runs")
