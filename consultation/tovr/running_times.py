"""The values of the SRTs that a TOVR lacks: asking for them, rounding them and deciding on them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise

from consultation.cases.kinds import PendingFiling
from consultation.cases.models import Result
from consultation.procedures.questions import Kind, Need, Question
from consultation.tovr.models import MissingSrt, Tovr
from proposals.methodology import limits
from proposals.methodology.cumulative import round_run
from rulebook.network import places, register
from rulebook.notation import HALF_MINUTE, half_minutes, in_words
from rulebook.srt import SrtKey
from tprflow import clock
from tprflow.accounts.models import User
from tprflow.audit.log import digest
from tprflow.errors import Refused, require


def field(prefix: str, key: SrtKey) -> str:
    """A field is named for its SRT, so that its value stays with it if the journey is edited."""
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


def amendment_questions(tovr: Tovr) -> list[Question]:
    rows = list(tovr.missing.all())
    words = described(row.key for row in rows)
    return [
        Question(
            field("amended", row.key),
            f"{words[row.key]}: amended value",
            Kind.MINUTES,
            Need.SOMETIMES,
            f"Proposed: {half_minutes(row.planning_s or 0)}.",
            is_shown=False,
            when=("result", Result.AMEND),
        )
        for row in rows
    ]


def listing(rows: Sequence[MissingSrt], value: Callable[[MissingSrt], str] = lambda row: "") -> str:
    """One line for each SRT, ending with what `value` says of it."""
    words = described(row.key for row in rows)
    return "\n".join(f"{words[row.key]}, load {row.key.timing_load}{value(row)}" for row in rows)


def propose(tovr: Tovr, pending: PendingFiling) -> None:
    """Store the proposed values. Links that follow one another are rounded together (1.4.11)."""
    rows, answers = list(tovr.missing.all()), pending.answers
    words = described(row.key for row in rows)
    for row in rows:
        row.technical_s = answers[name := field("technical", row.key)]
        if row.technical_s is None or row.technical_s <= 0:
            raise Refused(f"Give a technical value above zero for {words[row.key]}.", field=name)
        if row.technical_s < HALF_MINUTE and not answers["departure"]:
            raise Refused(
                f"{words[row.key]} was read as {in_words(row.technical_s)}. For minutes, write "
                f"{row.technical_s} min. If it really is so short, say why.",
                field=name,
            )
    require(answers["basis"], "Give the source data and assumptions (1.3).", field="basis")
    for run in _runs(rows):
        rounded = round_run([row.technical_s or 0 for row in run], "carry")
        for row, by_method in zip(run, rounded, strict=True):
            usual, given = max(by_method, HALF_MINUTE), answers[name := field("planning", row.key)]
            row.planning_s = usual if given is None else _checked(given, field=name)
            if row.planning_s != usual:
                why = f"The rounding gives {half_minutes(usual)} for {words[row.key]}. Say why not."
                require(answers["departure"], why, field="departure")
            row.save_as(pending.actor)
    pending.facts.append(("SRTs proposed", listing(rows, _proposed)))


def note_any_agreed_meanwhile(tovr: Tovr, pending: PendingFiling) -> None:
    rows = list(tovr.missing.all())
    versions = register.versions_of(row.key for row in rows)
    held = {row: register.in_force(versions.get(row.key, []), tovr.starts_on) for row in rows}
    if found := {row: srt.seconds for row, srt in held.items() if srt and srt.seconds is not None}:
        listed = listing(list(found), lambda row: f": {half_minutes(found[row])} min")
        pending.facts.append(("In the register since, and not to be replaced", listed))


def decide(tovr: Tovr, pending: PendingFiling) -> None:
    rows, result = list(tovr.missing.all()), pending.answers["result"]
    for row in rows:
        given = pending.answers[name := field("amended", row.key)]
        row.agreed_s = row.planning_s if given is None else _checked(given, field=name)
    is_amended = any(row.agreed_s != row.planning_s for row in rows)
    if is_amended != (result == Result.AMEND):
        message = "Choose “Amended”, or clear the values." if is_amended else "Amend a value."
        raise Refused(message, field="result")
    if result == Result.REJECT:
        pending.facts.append(("SRTs rejected", listing(rows)))
    else:
        _enter_in_register(tovr, pending.actor, rows)
        pending.facts.append(("SRTs agreed", listing(rows, _agreed)))


def _enter_in_register(tovr: Tovr, actor: User, rows: list[MissingSrt]) -> None:
    """Another TOVR, or a newer Bplan, may have supplied one since. It is never replaced here."""
    case, versions = tovr.case, register.versions_of(row.key for row in rows)
    for row in rows:
        held = register.in_force(versions.get(row.key, []), tovr.starts_on)
        if held is None or held.seconds is None:
            cause = {"cause": str(case), "cause_url": case.get_absolute_url()}
            since = min(clock.today(), tovr.starts_on)
            case.srts.add(
                register.enter(row.key, row.agreed_s, valid_from=since, edition=None, **cause)
            )
        elif held.seconds != row.agreed_s:
            raise Refused(
                f"{row} now has an SRT of {half_minutes(held.seconds)} min. Amend to that value, "
                "or reject. Changing it takes a normal proposal (1.12.1).",
                field=field("amended", row.key),
            )
        row.save_as(actor)


def _proposed(row: MissingSrt) -> str:
    planning, technical = half_minutes(row.planning_s or 0), in_words(row.technical_s or 0)
    return f": {planning} min. Technical {technical}, rounding {row.rounding}."


def _agreed(row: MissingSrt) -> str:
    was = f" (consulted on as {half_minutes(row.planning_s or 0)})"
    return f": {half_minutes(row.agreed_s or 0)} min{was * (row.agreed_s != row.planning_s)}"


def _checked(planning_s: int, *, field: str) -> int:
    if planning_s <= 0:
        raise Refused("An SRT is at least half a minute.", field=field)
    limits.require_half_minutes(planning_s, field=field)
    return planning_s


def _runs(rows: list[MissingSrt]) -> Iterator[list[MissingSrt]]:
    run = rows[:1]
    for before, row in pairwise(rows):
        if before.key.destination != row.key.origin:
            yield run
            run = []
        run.append(row)
    yield run
