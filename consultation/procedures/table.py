"""The parts of a procedure's table."""

from dataclasses import dataclass
from enum import StrEnum


class Party(StrEnum):
    PLANNER = "planner"  # for the case's route
    OPERATOR = "operator"
    PROPOSER = "proposer"
    ANYONE = "anyone"  # who can see the case
    CLOCK = "clock"


class Silence(StrEnum):
    """What happens when a limit passes."""

    OVERDUE = "overdue"  # shown and escalated; nothing is decided for the planner
    DEEMED = "deemed"  # each silent operator is deemed to agree, and loses its appeal
    LAPSES = "lapses"  # the right is gone


@dataclass(frozen=True)
class Limit:
    key: str
    days: int
    runs_from: str
    clause: str
    silence: Silence
    passed: str  # what a timeline says once it is behind the case


@dataclass(frozen=True)
class Stage:
    """Stages that share a limit share its deadline."""

    key: str
    title: str
    waits_for: Party | None = None
    task: str = ""
    limit: Limit | None = None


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
    key: str
    title: str
    stages: tuple[Stage, ...]
    steps: tuple[Step, ...]

    def stage(self, key: str) -> Stage:
        return next(stage for stage in self.stages if stage.key == key)

    def limit(self, key: str) -> Limit:
        return next(s.limit for s in self.stages if s.limit and s.limit.key == key)

    def steps_for(self, action: str) -> list[Step]:
        return [step for step in self.steps if step.action == action]
