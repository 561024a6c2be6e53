"""The parts of a procedure's table: its limits, stages and steps."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from consultation.procedures.questions import StepForm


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
    FORFEITS = "forfeits"  # each silent operator loses its appeal, but has agreed to nothing
    ACCEPTED = "accepted"  # the planners have not answered a request, so it is deemed accepted
    LAPSES = "lapses"  # the period ends, and the case moves on

    @property
    def is_per_operator(self) -> bool:
        return self in (Silence.DEEMED, Silence.NOTHING, Silence.FORFEITS)


# The clause of a limit that is in none of the published documents to hand.
ASSUMED = "assumed"


@dataclass(frozen=True)
class Limit:
    """A time limit.

    It ends on the date that the case has fixed for it, if there is one. Otherwise it ends at the
    first of `milestones` that is still ahead, or else after `days` working days. Where the rules
    are silent, the `_setting` fields name the Django settings that hold the assumption.
    """

    key: str
    days: int
    runs_from: str
    clause: str
    silence: Silence
    passed: str  # what a timeline says once it is behind the case
    milestones: tuple[str, ...] = ()
    week: int = 0  # the n of TW-n
    verdicts: tuple[str, ...] = ("agree", "counter")  # the responses that a request allows
    days_setting: str = ""
    deems_setting: str = ""
    least_days_setting: str = ""  # the working days that it lasts, if its milestone comes sooner


def at_milestone(key: str, milestone: str, clause: str, silence: Silence, passed: str) -> Limit:
    return Limit(key, 0, "", clause, silence, passed, (milestone,))


@dataclass(frozen=True)
class Stage:
    """Where a case stands, and whose task it is. Stages that share a limit share a deadline."""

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
    """One row of a table: `who` can take `action` while the case is in a stage of `during`.

    `phrase` completes "you cannot …". With no `leads_to`, the case stays where it is. A row with
    `when` applies to that result only. One with `under` hands the case to another procedure. One
    with an `appeal` gives the proposer that long to appeal, whatever stage follows. A step called
    `pause` keeps what is left of its stage's limit, for when that limit next runs.
    """

    action: str
    phrase: str
    who: Party
    during: tuple[Stage, ...]
    leads_to: Stage | None = None
    when: str = ""
    under: str = ""
    appeal: Limit | None = None

    @property
    def label(self) -> str:
        return self.phrase[0].upper() + self.phrase[1:]

    @property
    def consults(self) -> bool:
        limit = self.leads_to.limit if self.leads_to else None
        return limit is not None and limit.silence.is_per_operator


def appeal_steps(decided: Stage) -> tuple[Step, ...]:
    """The rows for an appeal under Condition D5, which are the same wherever there is one."""
    # fmt: off
    return (
        Step("appeal",       "appeal",                     Party.OPERATOR, (decided,)),
        Step("enter_appeal", "enter an appeal",            Party.PLANNER,  (decided, APPEALED, CLOSED)),
        Step("lapse",        "end the appeal period",      Party.CLOCK,    (decided,),          CLOSED),
        Step("await_panel",  "await the panel",            Party.ANYONE,   (CLOSED,),           APPEALED),
        Step("determine",    "record an appeal's outcome", Party.PLANNER,  (decided, APPEALED)),
        Step("conclude",     "close the case",             Party.PLANNER,  (APPEALED,),         CLOSED),
    )
    # fmt: on


# Every case has the pages for these, so a procedure gives them no form.
COMMON_ACTIONS = {"add", "move", "respond", "enter", "discuss"} | {
    step.action for step in appeal_steps(NEW)
}


@dataclass(frozen=True, eq=False)
class Procedure:
    """One procedure's table.

    `kind` is the dotted path of the class that holds whatever the table cannot express. It is one
    of those in `consultation.cases.kinds`, or a subclass. `own_pages` gives the URL name of any
    page or step that does not have the usual address. The fields from `series` on are for requests.
    """

    key: str
    title: str
    stages: tuple[Stage, ...]
    steps: tuple[Step, ...]
    kind: str
    own_pages: Mapping[str, str] = field(default_factory=dict)
    shortening_clause: str = "3.4.3"
    has_emergencies: bool = False  # a proposal's notice can shorten its limits, with a reason
    has_chosen_period: bool = False  # a proposal's notice sets the time to respond
    series: str = ""  # begins its cases' numbers
    series_title: str = ""  # needed if several procedures share the series
    forms: Mapping[str, StepForm] = field(default_factory=dict)  # by action
    is_private: bool = False  # other operators see only the forms that are marked as shared

    def __post_init__(self) -> None:
        for fault in self._faults():
            raise ValueError(f"The table of “{self.key}” {fault}.")

    def _faults(self) -> Iterator[str]:
        with_a_page = {*COMMON_ACTIONS, *self.forms, *self.own_pages}
        for step in self.steps:
            named = [*step.during, *([step.leads_to] if step.leads_to and not step.under else [])]
            yield from (f"lacks the stage “{one.key}”" for one in named if one not in self.stages)
            if self.series and step.who is not Party.CLOCK and step.action not in with_a_page:
                yield f"has no form for “{step.action}”"
        for stage in self.stages:
            ways_on = {step.who for step in self.steps if stage in step.during and step.leads_to}
            ends_itself = stage.limit and stage.limit.silence is not Silence.OVERDUE
            if ends_itself and Party.CLOCK not in ways_on:
                yield f"has no step for the clock in “{stage.key}”"
            if not ways_on and stage not in (CLOSED, WITHDRAWN):
                yield f"has no way on from “{stage.key}”"

    @property
    def family(self) -> str:
        return self.series_title or self.title

    def stage(self, key: str) -> Stage:
        return next(stage for stage in self.stages if stage.key == key)

    def limit(self, key: str) -> Limit:
        return next(s.limit for s in self.stages if s.limit and s.limit.key == key)

    def steps_for(self, action: str) -> list[Step]:
        return [step for step in self.steps if step.action == action]

    def on_expiry(self, stage: Stage) -> Step:
        return next(step for step in self.steps if step.who is Party.CLOCK and stage in step.during)

    def onward(self, stage: Stage) -> list[Stage]:
        """The usual stages after this one: at each, the first row that moves the case on."""
        later = self.stages[self.stages.index(stage) + 1 :]
        for step in self.steps:
            if stage in step.during and step.leads_to in later and step.leads_to != WITHDRAWN:
                assert step.leads_to
                return [step.leads_to, *self.onward(step.leads_to)]
        return []
