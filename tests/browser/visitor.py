"""Someone at a browser, for the journeys."""

import os
from pathlib import Path

from playwright.sync_api import expect


class Visitor:
    """Someone at a browser. Set SCREENSHOTS to a folder to keep what `look` sees."""

    def __init__(self, browser, address, env, **context):
        self.address, self.env, self.script_errors = address, env, []
        options = {"viewport": {"width": 1280, "height": 900}, "base_url": address} | context
        self.page = browser.new_context(**options).new_page()
        self.page.set_default_timeout(25_000)
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        self.page.on("console", self._note_policy_breach)

    def _note_policy_breach(self, message):
        if "Content Security Policy" in message.text:
            self.script_errors.append(message.text)

    def become(self, account):
        self.page.goto("/demo/accounts/")
        self.press(f"Sign in as {account}", exact=True)

    def follow(self, name, **options):
        self.page.get_by_role("link", name=name, **options).first.click()

    def press(self, name, **options):
        self.page.get_by_role("button", name=name, **options).first.click()

    def fill(self, answers):
        for label, text in answers.items():
            self.page.get_by_label(label).filter(visible=True).first.fill(text)

    def choose(self, label, **options):
        self.page.get_by_label(label, **options).filter(visible=True).first.check()

    def sees(self, *texts):
        for text in texts:
            expect(self.page.locator("main")).to_contain_text(text)

    def look(self, name):
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)
