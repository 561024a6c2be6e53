"""The questions that the form for a request's step asks."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

from consultation.procedures import criteria


class Kind(Enum):
    LINE = auto()
    TEXT = auto()
    DAY = auto()
    NUMBER = auto()
    SECONDS = auto()
    MINUTES = auto()  # typed in minutes, held in seconds
    TICK = auto()
    CHOICE = auto()
    SEVERAL = auto()
    LOAD = auto()
    FILES = auto()


class Need(Enum):
    ALWAYS = auto()
    SOMETIMES = auto()  # the procedure's kind checks whether it is needed
    NEVER = auto()


@dataclass(frozen=True)
class Question:
    """`label` heads the answer in the record, unless `is_shown` leaves it to be shown elsewhere.

    The keys `title`, `starts_on`, `ends_on`, `result` and `files` mean the same in every request.
    `when` is the key of a choice, followed by the answers to it under which this is asked.
    """

    key: str
    label: str
    kind: Kind = Kind.TEXT
    need: Need = Need.ALWAYS
    hint: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)
    initial: object = None
    is_shown: bool = True
    when: tuple[str, ...] = ()

    @property
    def missing(self) -> str:
        verbs = {Kind.CHOICE: "Choose an answer to", Kind.SEVERAL: "Choose at least one of"}
        return f"{verbs.get(self.kind, 'Fill in')} “{self.label}”."


@dataclass(frozen=True)
class StepForm:
    """`done` heads the step in the record. In a private procedure, `is_shared` opens it to all."""

    done: str
    questions: tuple[Question, ...] = ()
    intro: str = ""
    is_shared: bool = False


def choice(key: str, label: str, hint: str = "", **choices: str) -> Question:
    return Question(key, label, Kind.CHOICE, hint=hint, choices=choices)


TITLE = Question("title", "Title", Kind.LINE, is_shown=False)
REASONS = Question("reasons", "Reasons")
COMMENTS = Question("comments", "Comments", need=Need.NEVER)
FILES = Question("files", "Files", Kind.FILES, Need.NEVER)
WITHDRAWAL = StepForm("Withdrawn", (REASONS,), "It cannot be undone.")

# A decision on a request (3.5.2, 6.4.2).
RESULT = choice("result", "Decision", accept="Accepted", amend="Amended", reject="Rejected")
AMENDMENT = Question("amendment", "As amended", need=Need.SOMETIMES, when=("result", "amend"))
GROUNDS = (
    REASONS,
    Question(
        "criteria",
        "Decision Criteria that applied",
        Kind.SEVERAL,
        hint="From Condition D4.6 of the Network Code.",
        choices={letter: criteria.label(letter) for letter in criteria.CRITERIA},
    ),
    Question("weighing", "How they were weighed"),
)
DECISION = StepForm("Decided", (RESULT, AMENDMENT, *GROUNDS, FILES))
