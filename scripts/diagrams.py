"""Redraw the procedures' diagrams in docs/ from their step tables: `python -m scripts.diagrams`.

A page asks for one with `<!-- diagram: KEY -->` and `<!-- end of diagram -->`.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from consultation.procedures import PROCEDURES
from consultation.procedures.table import NEW, WITHDRAWN, Limit, Party, Procedure, Stage, Step
from tprflow import wording

DOCS = Path(__file__).parents[1] / "docs"
MARKED = re.compile(r"(<!-- diagram: (\S+) -->\n).*?(<!-- end of diagram -->)", re.DOTALL)

_RESULTS = {"accept": "accepted", "amend": "amended", "reject": "rejected"}
_WHO = {Party.CLOCK: "", Party.ANYONE: ""}


def redrawn(page: str) -> str:
    return MARKED.sub(lambda found: found[1] + diagram(PROCEDURES[found[2]]) + found[3], page)


def diagram(procedure: Procedure) -> str:
    """Withdrawing and revising are open at most stages, so they are told and not drawn."""
    moves = [step for step in procedure.steps if step.leads_to]
    told = [step for step in moves if step.leads_to in (NEW, WITHDRAWN)]
    boxes = (_box(procedure, stage) for stage in procedure.stages if stage != WITHDRAWN)
    arrows = _arrows([step for step in moves if step not in told])
    lines = "".join(f"    {line}\n" for line in dict.fromkeys([*boxes, *arrows]))
    sentences = "".join(f"\n{_sentence(procedure, step)}" for step in told)
    return f"```mermaid\nflowchart TD\n{lines}```\n{sentences}" + "\n" * bool(told)


def _box(procedure: Procedure, stage: Stage) -> str:
    if stage == NEW:
        return f"{stage.key}((Start))"
    if stage.limit is None:
        return f'{stage.key}["{stage.title}"]'
    earlier = procedure.stages[: procedure.stages.index(stage)]
    sources = (one for step in procedure.steps if step.leads_to == stage for one in step.during)
    runs_on = any(one in earlier and one.limit == stage.limit for one in sources)
    limit = "the same deadline" if runs_on else f"{_length(stage.limit)}: {stage.limit.clause}"
    return f'{stage.key}["{stage.title}<br>{limit}"]'


def _length(limit: Limit) -> str:
    if limit.week:
        return f"until TW-{limit.week}"
    if limit.milestones:
        at_least = " at least" if limit.least_days_setting else ""
        return f"until {' or '.join(limit.milestones)}{at_least}"
    return wording.count(limit.days, "working day") if limit.days else f"until {limit.runs_from}"


def _arrows(steps: list[Step]) -> Iterator[str]:
    """One for each pair of stages. It is dotted if the clock takes the step."""
    labels: dict[tuple[str, str, str], dict[str, list[str]]] = {}
    for step in steps:
        assert step.leads_to
        end = step.under.replace("-", "_") or step.leads_to.key
        if step.under:
            yield f'{end}(["{PROCEDURES[step.under].title}"])'
        said = f"{_WHO.get(step.who, f'{step.who}: ')}{step.phrase}"
        for stage in step.during:
            pair = labels.setdefault(
                (stage.key, "-.->" if step.who is Party.CLOCK else "-->", end), {}
            )
            pair.setdefault(said, []).extend([_RESULTS[step.when]] if step.when else [])
    for (start, arrow, end), ways in labels.items():
        if start != end:
            each = (f"{way} ({' or '.join(when)})" if when else way for way, when in ways.items())
            yield f'{start} {arrow}|"{"<br>".join(each)}"| {end}'


def _sentence(procedure: Procedure, step: Step) -> str:
    stages = wording.listing(f"“{one.title}”" for one in procedure.stages if one in step.during)
    again = " It then starts again." * (step.leads_to == NEW)
    return f"The {step.who} can {step.phrase} during {stages}.{again}"


if __name__ == "__main__":
    for path in sorted(DOCS.glob("*.md")):
        page = path.read_text(encoding="utf-8")
        if redrawn(page) != page:
            path.write_text(redrawn(page), encoding="utf-8")
            print(f"Redrew {path.name}")
