"""One Chromium page that checks whatever HTML it is given. It loads nothing from anywhere."""

from importlib.resources import files
from pathlib import Path

from django.conf import settings
from django.contrib.staticfiles import finders

_MARKUP = ["scrollers", "errors", "ids", "names", "drawings", "reveals", "autocomplete"]
# A desktop, the narrowest wide layout, a desktop at 200% zoom, and a phone or 400% zoom.
CHECKS_AT = {
    1280: ["axe", "focus", "reflow", *_MARKUP],
    780: ["reflow"],
    640: ["reflow"],
    320: ["axeLayout", "reflow", "frame"],
}


def static_file(address):
    return Path(finders.find(address.removeprefix(settings.STATIC_URL))).read_text("utf-8-sig")


class Inspector:
    def __init__(self, browser):
        self.page = browser.new_page(offline=True)
        self.page.expose_function("staticFile", static_file)
        self.page.set_content("<!DOCTYPE html>")
        self.page.add_script_tag(path=str(files("axe_playwright_python") / "axe.min.js"))
        self.page.add_script_tag(path=Path(__file__).with_name("checks.js"))

    def faults(self, pages):
        """The first page with each fault. `pages` maps a name to its HTML."""
        found = {}
        for width, checks in CHECKS_AT.items():
            # No check needs the whole height, and painting it is most of the cost.
            self.page.set_viewport_size({"width": width, "height": 50})
            arguments = [list(pages.items()), checks]
            for name, fault in self.page.evaluate("given => faults(...given)", arguments):
                found.setdefault(fault, f"{name[:100]}, at {width} px: {fault}")
        return list(found.values())
