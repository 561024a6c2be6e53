"""Text that would do harm in any output that took it for more than text."""

MARKUP = "\"zq'zq<zq>&lt;{{6*7}}{%zq%}"
HEADER = "\r\nX-Zq:1"


class Awkward:
    """Makes each text a formula, with markup, template syntax and a second line. It keeps them."""

    def __init__(self):
        self.said = set()

    def __call__(self, text):
        self.said.add(f"={text}{MARKUP}")
        return f"={text}{MARKUP}{HEADER}"

    def found_in(self, text):
        return {one for one in self.said if one in text}
