"""Where a procedure's own package adds what its table cannot say."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from consultation.cases.models import Case
from consultation.procedures.questions import Question
from consultation.procedures.table import Procedure
from tprflow.accounts.models import Organisation, User
from tprflow.files.models import StoredFile


@dataclass
class Act:
    """A step as it is being taken. A rule can refuse it, change the case, or add to its record."""

    actor: User
    case: Case
    action: str
    answers: dict[str, Any]
    facts: list[tuple[str, str]]
    files: list[StoredFile] = field(default_factory=list)
    private_to: Organisation | None = None


Rule = Callable[[Act], None]
Asker = Callable[[Case], Iterable[Question]]
Lock = Callable[[], None]
Bar = Callable[[Case], str]
Adjuster = Callable[[Case, Question], Question]

_rules: dict[tuple[str, str], list[Rule]] = defaultdict(list)
_askers: dict[tuple[str, str], list[Asker]] = defaultdict(list)
_adjusters: dict[tuple[str, str], list[Adjuster]] = defaultdict(list)
_locks: dict[tuple[str, str], list[Lock]] = defaultdict(list)
_bars: dict[tuple[str, str], list[Bar]] = defaultdict(list)


def on(procedures: Sequence[Procedure], *actions: str) -> Callable[[Rule], Rule]:
    """Register a rule. It runs once the answers are complete, before the case moves."""
    return _register(_rules, procedures, actions)


def asks(procedures: Sequence[Procedure], *actions: str) -> Callable[[Asker], Asker]:
    """Register questions that depend on the case."""
    return _register(_askers, procedures, actions)


def bars(procedures: Sequence[Procedure], *actions: str) -> Callable[[Bar], Bar]:
    """Register a reason why a step cannot be taken yet. It is empty when the step can be."""
    return _register(_bars, procedures, actions)


def locks(procedures: Sequence[Procedure], *actions: str) -> Callable[[Lock], Lock]:
    """Register a lock to take before the case's own, where a step touches more than the case."""
    return _register(_locks, procedures, actions)


def adjusts(procedures: Sequence[Procedure], key: str) -> Callable[[Adjuster], Adjuster]:
    """Register a change to one of the engine's own questions."""
    return _register(_adjusters, procedures, [key])


def adjusted(case: Case, question: Question) -> Question:
    for adjuster in _adjusters[case.procedure_key, question.key]:
        question = adjuster(case, question)
    return question


def lock(case: Case, action: str) -> None:
    for take in _locks[case.procedure_key, action]:
        take()


def apply(act: Act) -> None:
    for rule in _rules[act.case.procedure_key, act.action]:
        rule(act)


def questions(case: Case, action: str) -> list[Question]:
    return [one for asker in _askers[case.procedure_key, action] for one in asker(case)]


def bar(case: Case, action: str) -> str:
    return next(filter(None, (one(case) for one in _bars[case.procedure_key, action])), "")


def _register(
    into: dict[tuple[str, str], list[Any]], procedures: Sequence[Procedure], actions: Sequence[str]
) -> Callable[[Any], Any]:
    def register(function: Any) -> Any:
        for procedure in procedures:
            for action in actions:
                into[procedure.key, action].append(function)
        return function

    return register
