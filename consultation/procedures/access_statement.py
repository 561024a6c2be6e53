"""Altering the Engineering Access Statement, by the change procedure (National Rules 3.4, 3.5)."""

from consultation.procedures.change import (
    ACKNOWLEDGED,
    AFTERWARDS,
    CONSULTING,
    DECIDED,
    DECIDING,
    NOT_NOTIFIED,
    NOTIFIED,
    RECEIVED,
    UNDECIDED,
)
from consultation.procedures.questions import (
    DECISION,
    FILES,
    REASONS,
    TITLE,
    WITHDRAWAL,
    Kind,
    Need,
    Question,
    StepForm,
    choice,
)
from consultation.procedures.table import (
    NEW,
    WITHDRAWN,
    Party,
    Procedure,
    Step,
    appeal_steps,
)

PLANNER, OPERATOR, PROPOSER, ADMIN, ANYONE, CLOCK = Party

# fmt: off
CHANGE = (
    TITLE,
    choice("purpose", "Engineering access", add="Add", substitute="Substitute", delete="Delete"),
    Question("where", "Lines and places", Kind.LINE),
    Question("starts_on", "First day", Kind.DAY),
    Question("ends_on", "Last day", Kind.DAY, Need.NEVER),
    Question("change", "The change", hint="What the statement says now, and what it would say."),
    REASONS,
    FILES,
)
INTRO = "Propose a change to when and where lines may be closed for engineering work."
SUPPORT = (choice("supported", "Supported", yes="Yes", no="No"), Question("comments", "Comments"))
EMERGENCY = (
    Question("emergency", "Emergency", need=Need.SOMETIMES, hint="Only to shorten the periods below (3.4.3)."),
    *(Question(f"{key}_days", f"Working days to {key}", Kind.NUMBER, Need.NEVER) for key in ("respond", "decide", "appeal")),
)

ACCESS_STATEMENT = Procedure(
    "access-statement",
    "Change to the Engineering Access Statement",
    (NEW, *UNDECIDED, *AFTERWARDS, WITHDRAWN),
    (
        #    action         phrase                     who       during         leads to
        Step("submit",      "propose a change",        OPERATOR, (NEW,),        RECEIVED),
        Step("propose",     "propose a change",        PLANNER,  (NEW,),        CONSULTING),
        Step("acknowledge", "acknowledge it",          PLANNER,  (RECEIVED,),   ACKNOWLEDGED),
        Step("notify",      "notify operators",        PLANNER,  NOT_NOTIFIED,  CONSULTING),
        Step("add",         "notify another operator", PLANNER,  NOTIFIED,      CONSULTING),
        Step("move",        "change the deadline",     PLANNER,  (CONSULTING,)),
        Step("respond",     "respond",                 OPERATOR, (*NOTIFIED, *AFTERWARDS)),
        Step("enter",       "enter a response",        PLANNER,  (*NOTIFIED, *AFTERWARDS)),
        Step("close",       "close the consultation",  CLOCK,    (CONSULTING,), DECIDING),
        Step("decide",      "decide",                  PLANNER,  NOTIFIED,      DECIDED),
        Step("withdraw",    "withdraw it",             PROPOSER, UNDECIDED,     WITHDRAWN),
        *appeal_steps(DECIDED),
        Step("discuss",     "add to the discussion",   ANYONE,   (*UNDECIDED, *AFTERWARDS)),
    ),
    kind="consultation.access.kinds.AccessStatementKind",
    series="EAS",
    forms={
        "submit":      StepForm("Proposed", CHANGE, INTRO),
        "propose":     StepForm("Proposed and notified", (*CHANGE, *EMERGENCY), INTRO),
        "acknowledge": StepForm("Acknowledged"),
        "notify":      StepForm("Operators notified", (*SUPPORT, *EMERGENCY)),
        "decide":      DECISION,
        "withdraw":    WITHDRAWAL,
    },
)
# fmt: on
