"""Values for the missing SRTs: asking for them, rounding them, and putting them to consultation."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from consultation.cases.models import Case
from consultation.cases.requests import rules
from consultation.cases.requests.rules import Act
from consultation.procedures.questions import Kind, Need, Question
from consultation.procedures.tovr import OPTIONS
from consultation.tovr.models import MissingSrt
from proposals.methodology import limits
from proposals.methodology.cumulative import round_run
from rulebook.network import places, register
from rulebook.notation import HALF_MINUTE, half_minutes, in_words
from rulebook.schedules import affected
from rulebook.srt import SrtKey
from tprflow.audit.log import digest
from tprflow.errors import Refused, require


def field(prefix: str, key: SrtKey) -> str:
    """Named for the SRT, so that a value never lands on another when the journey is edited."""
    return f"{prefix}_{digest(key.as_dict())[:10]}"


def described(keys: Iterable[SrtKey]) -> dict[SrtKey, str]:
    wanted = list(keys)
    name = places.names_of(end for key in wanted for end in (key.origin, key.destination))
    return {
        key: f"{name[key.origin]} to {name[key.destination]}"
        f"{f', line {key.line}' * bool(key.line)}, {key.movement}"
        for key in wanted
    }


def questions(keys: Iterable[SrtKey]) -> list[Question]:
    return [
        Question(field(prefix, key), f"{words}: {what}", kind, need, is_shown=False)
        for key, words in described(keys).items()
        for prefix, what, kind, need in (
            ("technical", "technical value", Kind.SECONDS, Need.SOMETIMES),
            ("planning", "planning value", Kind.MINUTES, Need.NEVER),
        )
    ]


def listing(rows: Sequence[MissingSrt], values: Iterable[str]) -> str:
    words = described(row.key for row in rows)
    return "\n".join(
        f"{words[row.key]}, load {row.key.timing_load}{value}"
        for row, value in zip(rows, values, strict=True)
    )


@rules.asks(OPTIONS, "propose", "calculate")
def _ask_for_values(case: Case) -> list[Question]:
    return questions(row.key for row in case.tovr.missing.all())


@rules.on(OPTIONS, "propose", "calculate")
def propose(act: Act) -> None:
    """Links that follow one another are rounded together (1.4.11)."""
    rows, said = list(act.case.tovr.missing.all()), act.answers
    words = described(row.key for row in rows)
    for row in rows:
        row.technical_s = said[name := field("technical", row.key)]
        if row.technical_s is None or row.technical_s <= 0:
            raise Refused(f"Give a technical value above zero for {words[row.key]}.", field=name)
        if row.technical_s < HALF_MINUTE and not said["departure"]:
            raise Refused(
                f"{words[row.key]} was read as {in_words(row.technical_s)}. For minutes, write "
                f"{row.technical_s} min. If it really is so short, say why.",
                field=name,
            )
    require(said["basis"], "Give the source data and assumptions (1.3).", field="basis")
    for run in _runs(rows):
        rounded = round_run([row.technical_s or 0 for row in run], "carry")
        for row, by_method in zip(run, rounded, strict=True):
            usual, given = max(by_method, HALF_MINUTE), said[name := field("planning", row.key)]
            row.planning_s = usual if given is None else possible(given, field=name)
            if row.planning_s != usual:
                why = f"The rounding gives {half_minutes(usual)} for {words[row.key]}. Say why not."
                require(said["departure"], why, field="departure")
            row.save_as(act.actor)
    values = (
        f": {half_minutes(row.planning_s or 0)} min. Technical {in_words(row.technical_s or 0)}, "
        f"rounding {row.rounding}."
        for row in rows
    )
    act.facts.append(("SRTs proposed", listing(rows, values)))


@rules.on(OPTIONS, "pass", "calculate")
def _note_any_agreed_meanwhile(act: Act) -> None:
    tovr = act.case.tovr
    rows = list(tovr.missing.all())
    versions = register.versions_of(row.key for row in rows)
    held = {row: register.in_force(versions.get(row.key, []), tovr.starts_on) for row in rows}
    if found := {row: srt.seconds for row, srt in held.items() if srt and srt.seconds is not None}:
        values = (f": {half_minutes(seconds)} min" for seconds in found.values())
        act.facts.append(
            ("In the register since, and not to be replaced", listing(list(found), values))
        )


def possible(planning_s: int, *, field: str) -> int:
    if planning_s <= 0:
        raise Refused("An SRT is at least half a minute.", field=field)
    limits.require_half_minutes(planning_s, field=field)
    return planning_s


@rules.adjusts(OPTIONS, "operators")
def _tick_those_that_run_there(case: Case, question: Question) -> Question:
    links = [(row.key.origin, row.key.destination) for row in case.tovr.missing.all()]
    found = affected.suggest(case.route, links=links).operators if affected.is_loaded() else []
    running = {
        str(one.organisation.pk): f"{one.organisation} ({one.running} there)"
        for one in found
        if one.organisation != case.organisation
    }
    assert isinstance(question.initial, list)
    return replace(
        question, choices={**question.choices, **running}, initial=[*question.initial, *running]
    )


@rules.on(OPTIONS, "pass")
def _share_what_was_proposed(act: Act) -> None:
    proposed = act.case.filings.filter(action__in=("submit", "propose")).last()
    assert proposed
    shared = {
        "SRTs proposed",
        *(one.label for one in act.case.procedure.forms["propose"].questions),
    }
    act.facts[:0] = [(label, text) for label, text in proposed.facts if label in shared]
    act.files += proposed.files.all()


def _runs(rows: list[MissingSrt]) -> Iterator[list[MissingSrt]]:
    run = rows[:1]
    for before, row in pairwise(rows):
        if before.key.destination != row.key.origin:
            yield run
            run = []
        run.append(row)
    yield run
