"""No sentence puts “a” or “an” before a name that it cannot know, as in “a Anglia forum”."""

import ast
import re
from pathlib import Path

ROOT = Path(__file__).parent.parent
PACKAGES = ("consultation", "proposals", "rulebook", "tprflow")
# Every value of these begins with a consonant: a day of the week, and “stop” or “pass”.
KNOWN = {"change", "end"}


def in_source(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.JoinedStr):
            for words, value in zip(node.values, node.values[1:], strict=False):
                if isinstance(words, ast.Constant) and re.search(r"\b[Aa]n? “?$", words.value):
                    yield ast.unparse(value.value)


def test_no_article_stands_before_a_variable():
    found = [
        (path.name, name)
        for package in PACKAGES
        for path in (ROOT / package).rglob("*.py")
        for name in in_source(path)
        if name not in KNOWN
    ]
    found += [
        (path.name, words)
        for path in (ROOT / "templates").rglob("*.*")
        for words in re.findall(
            r"(?<![<\w])[Aa]n? (?:<[^>]+>)*\{\{.*?\}\}", path.read_text("utf-8")
        )
    ]
    assert found == []
