"""The parts of a procedure's table."""

from dataclasses import dataclass
from enum import StrEnum


class Party(StrEnum):
    PLANNER = "planner"  # for the case's route
    OPERATOR = "operator"
    PROPOSER = "proposer"  # the organisation that began the case
    ADMIN = "admin"
    ANYONE = "anyone"  # who can see the case
    CLOCK = "clock"


class Silence(StrEnum):
    """What happens when a limit passes."""

    OVERDUE = "overdue"  # shown and escalated; nothing is decided for anyone
    DEEMED = "deemed"  # each silent operator is deemed to agree, and loses its appeal
    NOTHING = "nothing"  # each silent operator has said nothing, and loses nothing
    LAPSES = "lapses"  # the period ends, and the case moves on

    @property
    def is_per_operator(self) -> bool:
        return self in (Silence.DEEMED, Silence.NOTHING)


@dataclass(frozen=True)
class Limit:
    """It ends at the first of `milestones` that is still ahead; failing that, after `days`."""

    key: str
    days: int
    runs_from: str
    clause: str
    silence: Silence
    passed: str  # what a timeline says once it is behind the case
    milestones: tuple[str, ...] = ()


def at_milestone(key: str, milestone: str, clause: str, silence: Silence, passed: str) -> Limit:
    return Limit(key, 0, "", clause, silence, passed, (milestone,))


@dataclass(frozen=True)
class Stage:
    """Stages that share a limit share its deadline."""

    key: str
    title: str
    waits_for: Party | None = None
    task: str = ""
    limit: Limit | None = None


# Stages that mean the same in every procedure.
NEW = Stage("new", "Being submitted")
APPEALED = Stage("appealed", "Under appeal", Party.PLANNER, "Record the appeal's outcome")
CLOSED = Stage("closed", "Closed")
WITHDRAWN = Stage("withdrawn", "Withdrawn")


@dataclass(frozen=True)
class Step:
    """`phrase` completes "you cannot …". With no `leads_to`, the case stays where it is."""

    action: str
    phrase: str
    who: Party
    during: tuple[Stage, ...]
    leads_to: Stage | None = None


@dataclass(frozen=True)
class Procedure:
    """`page` and `respond_page` name the addresses of a case and of its response form."""

    key: str
    title: str
    stages: tuple[Stage, ...]
    steps: tuple[Step, ...]
    page: str = "cases:case"
    respond_page: str = "cases:respond"

    def stage(self, key: str) -> Stage:
        return next(stage for stage in self.stages if stage.key == key)

    def limit(self, key: str) -> Limit:
        return next(s.limit for s in self.stages if s.limit and s.limit.key == key)

    def steps_for(self, action: str) -> list[Step]:
        return [step for step in self.steps if step.action == action]

    def on_expiry(self, stage: Stage) -> Step:
        return next(step for step in self.steps if step.who is Party.CLOCK and stage in step.during)
