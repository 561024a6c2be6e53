"""Amending or withdrawing a Possessions Strategy Notice (National Rules, section 6)."""

from consultation.procedures.questions import (
    DECISION,
    FILES,
    REASONS,
    TITLE,
    WITHDRAWAL,
    Kind,
    Question,
    StepForm,
    choice,
)
from consultation.procedures.table import (
    APPEALED,
    CLOSED,
    NEW,
    WITHDRAWN,
    Limit,
    Party,
    Procedure,
    Silence,
    Stage,
    Step,
    appeal_steps,
)

PLANNER, OPERATOR, PROPOSER, ADMIN, ANYONE, CLOCK = Party

# fmt: off
RESPOND = Limit("respond", 20, "receipt of the notice",        "6.3.1", Silence.DEEMED,  "Responses closed", verdicts=("agree", "counter", "extend"))
DECIDE  = Limit("decide",  10, "the last date for responses",  "6.4.3", Silence.OVERDUE, "Decided")
APPEAL  = Limit("appeal",   5, "notification of the decision", "6.4.5", Silence.LAPSES,  "Appeal period ended", days_setting="ACCESS_APPEAL_DAYS")

CONSULTING = Stage("consulting", "In consultation",   OPERATOR, "Respond",             RESPOND)
DECIDING   = Stage("deciding",   "Awaiting decision", PLANNER,  "Decide",              DECIDE)
DECIDED    = Stage("decided",    "Open to appeal",    OPERATOR, "Appeal, if you wish", APPEAL)

UNDECIDED  = (CONSULTING, DECIDING)
EVERY      = (*UNDECIDED, DECIDED, APPEALED, CLOSED)

STRATEGY_NOTICE = Procedure(
    "strategy-notice",
    "Change to a Possessions Strategy Notice",
    (NEW, *EVERY, WITHDRAWN),
    (
        #    action      phrase                     who       during         leads to
        Step("propose",  "propose a change",        PLANNER,  (NEW,),        CONSULTING),
        Step("add",      "notify another operator", PLANNER,  UNDECIDED,     CONSULTING),
        Step("respond",  "respond",                 OPERATOR, EVERY),
        Step("enter",    "enter a response",        PLANNER,  EVERY),
        Step("close",    "close the consultation",  CLOCK,    (CONSULTING,), DECIDING),
        Step("decide",   "decide",                  PLANNER,  UNDECIDED,     DECIDED),
        Step("extend",   "give more time",          PLANNER,  UNDECIDED,     CONSULTING),
        Step("decline",  "refuse more time",        PLANNER,  UNDECIDED),
        Step("withdraw", "withdraw it",             PROPOSER, UNDECIDED,     WITHDRAWN),
        *appeal_steps(DECIDED),
        Step("discuss",  "add to the discussion",   ANYONE,   EVERY),
    ),
    kind="consultation.access.kinds.StrategyNoticeKind",
    series="PSN",
    forms={
        "propose": StepForm("Proposed and notified", (
            TITLE,
            Question("notice", "The notice's reference", Kind.LINE),
            choice("purpose", "Proposal", amend="Amend the notice", withdraw="Withdraw the notice"),
            Question("starts_on", "First day of the possessions affected", Kind.DAY),
            Question("change", "The change"),
            REASONS,
            FILES,
        ), "Propose to amend or withdraw the notice of a long programme of engineering work."),
        "extend":   StepForm("More time given", (Question("day", "New last day for responses", Kind.DAY), REASONS), "It applies to every operator that is not already deemed to agree. The time to decide then runs from it (6.4.4)."),
        "decline":  StepForm("More time refused", (REASONS,)),
        "decide":   DECISION,
        "withdraw": WITHDRAWAL,
    },
)
# fmt: on
