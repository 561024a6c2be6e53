"""Engineering recovery allowances (1.11)."""

from dataclasses import replace

from proposals.methodology.calculator import Calculator
from proposals.methodology.calculators.srt import plan_links
from proposals.methodology.calculators.sums import STATED, sum_up
from proposals.methodology.drawings import Part
from proposals.methodology.inputs import Given, Input, Type, basis
from proposals.methodology.result import Working, named
from rulebook.content import Kind
from rulebook.notation import Style

_LABEL = "Engineering allowance"


def _work(given: Given) -> Working:
    if given["basis"] == "percent":
        links, percent = given["srt_technical_s"], given["percent"]
        names = named(given["names"], len(links), "Link")
        note = f"The SRTs include {percent}% for engineering recovery, in place of an allowance."
        return replace(plan_links(names, links, percent=percent, method="carry"), notes=(note,))
    label = _LABEL + "".join(f" {end} {given[end]}" for end in ("from", "to") if given[end])
    parts = [Part("Time lost to planned speed restrictions", given["technical_s"])]
    working = sum_up(label, parts, adding="1.11.1", rounding="1.11.1")
    return replace(working, values=(replace(working.values[0], style=Style.ENGINEERING),))


ENGINEERING_ALLOWANCE = Calculator(
    slug="engineering_allowance",
    title=_LABEL,
    purpose="Allow for planned speed restrictions, between two points or within the SRTs.",
    clause="1.11",
    kind=Kind.ENGINEERING_ALLOWANCE,
    inputs=(
        Input(
            "basis",
            "Apply it as",
            Type.CHOICE,
            choices={"stated": "A time between two points", "percent": "A percentage in the SRTs"},
        ),
        Input("from", "From", Type.TEXT, when=basis("stated")),
        Input("to", "To", Type.TEXT, when=basis("stated")),
        replace(STATED, label="Time lost", hint="To planned speed restrictions, like 100 or 1:40."),
        Input(
            "percent",
            "Uplift",
            Type.PERCENT,
            "As agreed by all affected parties.",
            required=True,
            when=basis("percent"),
            above_zero=True,
        ),
        Input("names", "Link", Type.TEXT, table="Links", when=basis("percent")),
        Input(
            "srt_technical_s",
            "Technical time",
            Type.TIME,
            "Before the uplift.",
            required=True,
            table="Links",
            when=basis("percent"),
        ),
    ),
    work=_work,
)
