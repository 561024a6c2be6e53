"""Two ways to work a page's controls. Each method is given the control's locator."""

# Which way the control lies from the focus. A group of radios is one stop.
WAY_TO = """control => {
  const here = document.activeElement;
  const isSibling = control.type === "radio" && here.form === control.form && here.name === control.name;
  if (here === control || isSibling) return "here";
  if (here.matches(".govuk-skip-link") && control.closest("main")) return "Enter";
  const isAhead = here.compareDocumentPosition(control) & Node.DOCUMENT_POSITION_FOLLOWING;
  return isAhead ? "Tab" : "Shift+Tab";
}"""  # noqa: E501
IS_IN_SIGHT = """control => [...control.getClientRects()].some(box => {
  const top = Math.max(box.top, 0), bottom = Math.min(box.bottom, innerHeight);
  const left = Math.max(box.left, 0), right = Math.min(box.right, innerWidth);
  const shown = document.elementFromPoint((left + right) / 2, (top + bottom) / 2);
  return [control, ...(control.labels ?? [])].some(one => one.contains(shown));
})"""
MOST_KEYS = 300


class Mouse:
    def activate(self, control):
        control.click()

    def type(self, control, text):
        control.fill(text)

    def tick(self, control, wanted):
        control.set_checked(wanted)

    def select(self, control, label):
        control.select_option(label)

    def attach(self, control, files):
        control.set_input_files(files)


class Keyboard:
    """Never places the focus: it tabs there, and fails if the control is then out of sight."""

    def __init__(self, page):
        self.page, self.keys = page, page.keyboard

    def activate(self, control):
        self.reach(control).press("Enter")  # a control's own `press` waits for the next page

    def type(self, control, text):
        if self.reach(control).get_attribute("type") == "date":
            self._type_date(control, text)
        else:
            self.keys.press("ControlOrMeta+a")
            self.keys.insert_text(text) if text else self.keys.press("Delete")
        assert control.input_value() == text

    def tick(self, control, wanted):
        self.reach(control)
        self._press_until("ArrowDown", control, "one => one === document.activeElement")
        if control.is_checked() != wanted:
            self.keys.press("Space")
        assert control.is_checked() == wanted

    def select(self, control, label):
        self.reach(control)
        self.keys.press("Home")
        self._press_until(
            "ArrowDown", control, "(one, label) => one.selectedOptions[0].label === label", label
        )

    def attach(self, control, files):
        with self.page.expect_file_chooser() as dialog:
            self.reach(control).press("Space")
        dialog.value.set_files(files)

    def reach(self, locator):
        self.page.wait_for_load_state()
        control = locator.element_handle()
        for _ in range(MOST_KEYS):
            if (key := control.evaluate(WAY_TO)) == "here":
                focused = self.page.evaluate_handle("document.activeElement")
                assert focused.evaluate(IS_IN_SIGHT), f"{locator} is hidden when it has the focus"
                return control
            self.keys.press(key)
            if key == "Enter":  # the skip link leaves no control focused
                self.keys.press("Tab")
        raise AssertionError(f"The Tab key does not reach {locator}")

    def _press_until(self, key, control, condition, argument=None):
        for _ in range(MOST_KEYS):
            if control.evaluate(condition, argument):
                return
            self.keys.press(key)
        raise AssertionError(f"{key} does not reach {argument or control}")

    def _type_date(self, control, text):
        """The order of its parts is the browser's own, so try each."""
        year, month, day = text.split("-")
        for digits in (month + day + year, day + month + year):
            for _ in range(2):
                self.keys.press("ArrowLeft")
            self.keys.type(digits)
            if control.input_value() == text:
                return
