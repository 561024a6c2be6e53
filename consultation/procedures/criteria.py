"""The Decision Criteria (Network Code D4.6), as short labels. The Code's own text governs."""

CRITERIA = {
    "a": "The network's capability",
    "b": "Services that match demand",
    "c": "Train performance",
    "d": "Short journey times",
    "e": "Integrated passenger and freight transport",
    "f": "The parties' commercial interests",
    "g": "Consistency with route utilisation strategies",
    "h": "Keeping international paths",
    "i": "Effect on the environment",
    "j": "Efficient use of operators' assets",
    "k": "Keeping strategic train slots",
    "l": "Keeping international freight slots",
}


def label(letter: str) -> str:
    return f"({letter}) {CRITERIA[letter]}"
