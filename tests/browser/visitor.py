"""Someone at a browser, for the journeys."""

import os
import time
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.hands import Keyboard, Mouse
from tests.servers.running import wait_for


class Visitor:
    """Set SCREENSHOTS to a folder to keep what `look` sees."""

    def __init__(self, browser, address, env, **context):
        self.address, self.env, self.script_errors = address, env, []
        self._browser = browser
        self._context = {"viewport": {"width": 1280, "height": 900}, "base_url": address} | context
        self.page, self.hands = self._new_page(), Mouse()

    def use_keyboard_without_scripts(self):
        """Set WITH_MOUSE to run such a journey the usual way."""
        if not os.environ.get("WITH_MOUSE"):
            self.page.context.close()
            self.page = self._new_page(java_script_enabled=False)
            self.hands = Keyboard(self.page)

    def _new_page(self, **options):
        page = self._browser.new_context(**self._context | options).new_page()
        page.set_default_timeout(90_000)
        page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        page.on("console", self._note_policy_breach)
        return page

    def _note_policy_breach(self, message):
        if "Content Security Policy" in message.text:
            self.script_errors.append(message.text)

    @property
    def url(self):
        """Without the fragment that the skip link leaves."""
        return self.page.url.partition("#")[0]

    def become(self, account):
        self.page.goto("/demo/accounts/")
        self.press(f"Sign in as {account}", exact=True)

    def follow(self, name, **options):
        self.hands.activate(self.page.get_by_role("link", name=name, **options).first)

    def press(self, name, **options):
        self.hands.activate(self.page.get_by_role("button", name=name, **options).first)

    def unfold(self, summary):
        self.hands.activate(self.page.locator("summary", has_text=summary).first)

    def fill(self, answers):
        for label, text in answers.items():
            self.hands.type(self._field(label), text)

    def choose(self, label, **options):
        self.hands.tick(self._field(label, **options), True)

    def untick(self, label, **options):
        self.hands.tick(self._field(label, **options), False)

    def select(self, label, option):
        self.hands.select(self._field(label), option)

    def attach(self, label, files):
        self.hands.attach(self._field(label), files)

    def _field(self, label, **options):
        controls = self.page.locator("input, select, textarea")  # a table can have the same name
        return self.page.get_by_label(label, **options).and_(controls).filter(visible=True).first

    def sees(self, *texts):
        if isinstance(self.hands, Keyboard):
            wait_for(self._has_caught_up, "the background work")
        for text in texts:
            expect(self.page.locator("main")).to_contain_text(text)

    def _has_caught_up(self):
        """With no script to follow background work, the person does."""
        self.page.wait_for_load_state()
        if is_waiting := self.page.locator("[data-reload]").count():
            time.sleep(1)
            self.follow("Check again")
        return not is_waiting

    def look(self, name):
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)
