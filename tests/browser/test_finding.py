"""An operator searches, narrows a list, follows a place and subscribes to a calendar."""

from icalendar import Calendar


def test_an_operator_finds_things_and_keeps_up_with_them(demo):
    demo.become("Freightliner operator")
    demo.fill({"Search everything": "march junction"})
    demo.page.keyboard.press("Enter")
    demo.sees("Rules (", "March West Junction")
    demo.look("finding-search")

    demo.follow("Proposals", exact=True)
    demo.select("Route", "Anglia")
    demo.press("Filter")
    demo.follow("Sort by Title")
    demo.look("finding-proposals")
    with demo.page.expect_download() as fetched:
        demo.follow("Download as CSV")
    assert "route=anglia" in fetched.value.url
    assert fetched.value.path().read_text("utf-8-sig").startswith("Number,Title")

    demo.follow("your account")
    demo.follow("Follow Anglia")
    demo.fill({"Location": "March West Junction"})
    demo.press("Follow")
    demo.sees("You follow March West Junction (Anglia).")
    demo.press("Get a daily digest")
    demo.press("Make a calendar address")
    demo.look("finding-address")
    address = demo.page.get_by_label("Calendar address").input_value()
    demo.page.reload()
    demo.sees("You made a calendar address")
    assert Calendar.from_ical(demo.page.request.get(address).body()).events
    demo.look("finding-account")

    demo.page.set_viewport_size({"width": 375, "height": 800})
    for name, address in (("forums", "/forums/?sort=when"), ("search", "/search/?q=ely")):
        demo.page.goto(address)
        assert demo.page.evaluate("document.documentElement.scrollWidth") <= 375
        demo.look(f"finding-{name}-phone")
