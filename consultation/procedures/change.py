"""The change procedure, outside the twice-yearly cycle (National Rules 3.4 and 3.5)."""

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
NOTIFY  = Limit("notify",  10, "receipt of the proposal",      "3.4.4.5", Silence.OVERDUE, "Operators notified")
RESPOND = Limit("respond", 10, "receipt of the notice",        "3.4.6.1", Silence.DEEMED,  "Responses closed")
DECIDE  = Limit("decide",   5, "the last date for responses",  "3.5.3",   Silence.OVERDUE, "Decided")
APPEAL  = Limit("appeal",   5, "notification of the decision", "3.5.4",   Silence.LAPSES,  "Appeal period ended")

RECEIVED     = Stage("received",     "Received",          PLANNER,  "Acknowledge",           NOTIFY)
ACKNOWLEDGED = Stage("acknowledged", "Acknowledged",      PLANNER,  "Notify operators",      NOTIFY)
CONSULTING   = Stage("consulting",   "In consultation",   OPERATOR, "Respond",               RESPOND)
DECIDING     = Stage("deciding",     "Awaiting decision", PLANNER,  "Decide",                DECIDE)
DECIDED      = Stage("decided",      "Open to appeal",    OPERATOR, "Appeal, if you wish",   APPEAL)

NOT_NOTIFIED = (RECEIVED, ACKNOWLEDGED)
NOTIFIED     = (CONSULTING, DECIDING)
UNDECIDED    = (*NOT_NOTIFIED, *NOTIFIED)
AFTERWARDS   = (DECIDED, APPEALED, CLOSED)

CHANGE = Procedure(
    "change",
    "Change procedure",
    (NEW, *UNDECIDED, *AFTERWARDS, WITHDRAWN),
    (
        #    action          phrase                         who       during                    leads to
        Step("submit",       "submit it",                   OPERATOR, (NEW,),                   RECEIVED),
        Step("acknowledge",  "acknowledge it",              PLANNER,  (RECEIVED,),              ACKNOWLEDGED),
        Step("notify",       "notify operators",            PLANNER,  (NEW, *NOT_NOTIFIED),     CONSULTING),
        Step("add",          "notify another operator",     PLANNER,  NOTIFIED,                 CONSULTING),
        Step("move",         "change the deadline",         PLANNER,  (CONSULTING,)),
        Step("respond",      "respond",                     OPERATOR, (*NOTIFIED, *AFTERWARDS)),
        Step("enter",        "enter a response",            PLANNER,  (*NOTIFIED, *AFTERWARDS)),
        Step("close",        "close the consultation",      CLOCK,    (CONSULTING,),            DECIDING),
        Step("revise",       "revise it",                   PROPOSER, UNDECIDED,                NEW),
        Step("withdraw",     "withdraw it",                 PROPOSER, UNDECIDED,                WITHDRAWN),
        Step("decide",       "decide",                      PLANNER,  NOTIFIED,                 DECIDED),
        *appeal_steps(DECIDED),
        Step("follow_up",    "follow up the decision",      PLANNER,  AFTERWARDS),
        Step("discuss",      "add to the discussion",       ANYONE,   (*UNDECIDED, *AFTERWARDS)),
    ),
    kind="consultation.cases.kinds.ProposalKind",
    has_emergencies=True,
)
# fmt: on
