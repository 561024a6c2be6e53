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


def change_steps(consulting: Stage, deciding: Stage, decided: Stage) -> tuple[Step, ...]:
    """Revising the Final Rules has these steps too, with other limits on three of the stages."""
    notified   = (consulting, deciding)
    undecided  = (*NOT_NOTIFIED, *notified)
    afterwards = (decided, APPEALED, CLOSED)
    return (
        #    action          phrase                         who       during                    leads to
        Step("submit",       "submit it",                   OPERATOR, (NEW,),                   RECEIVED),
        Step("acknowledge",  "acknowledge it",              PLANNER,  (RECEIVED,),              ACKNOWLEDGED),
        Step("notify",       "notify operators",            PLANNER,  (NEW, *NOT_NOTIFIED),     consulting),
        Step("add",          "notify another operator",     PLANNER,  notified,                 consulting),
        Step("move",         "change the deadline",         PLANNER,  (consulting,)),
        Step("respond",      "respond",                     OPERATOR, (*notified, *afterwards)),
        Step("enter",        "enter a response",            PLANNER,  (*notified, *afterwards)),
        Step("close",        "close the consultation",      CLOCK,    (consulting,),            deciding),
        Step("revise",       "revise it",                   PROPOSER, undecided,                NEW),
        Step("withdraw",     "withdraw it",                 PROPOSER, undecided,                WITHDRAWN),
        Step("decide",       "decide",                      PLANNER,  notified,                 decided),
        *appeal_steps(decided),
        Step("follow_up",    "follow up the decision",      PLANNER,  afterwards),
        Step("discuss",      "add to the discussion",       ANYONE,   (*undecided, *afterwards)),
    )


CHANGE = Procedure(
    "change",
    "Change procedure",
    (NEW, *UNDECIDED, *AFTERWARDS, WITHDRAWN),
    change_steps(CONSULTING, DECIDING, DECIDED),
    kind="consultation.cases.kinds.ProposalKind",
    has_emergencies=True,
)
# fmt: on
