"""Revising the Final Rules once they are out (Network Code D2.2.7), with appeals under D2.2.8.

Unlike the change procedure, the planner sets the time to respond and nobody is deemed to agree.
"""

from consultation.procedures.change import ACKNOWLEDGED, NOT_NOTIFIED, RECEIVED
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
RESPOND = Limit("respond", 10, "receipt of the notice",       "D2.2.7", Silence.NOTHING, "Responses closed",    days_setting="AMENDED_RESPONSE_DAYS")
DECIDE  = Limit("decide",   5, "the last date for responses", "D2.2.7", Silence.OVERDUE, "Decided",             days_setting="AMENDED_DECISION_DAYS")
APPEAL  = Limit("appeal",   5, "receipt of the decision",     "D2.2.8", Silence.LAPSES,  "Appeal period ended", days_setting="AMENDED_APPEAL_DAYS")

CONSULTING = Stage("consulting", "In consultation",   OPERATOR, "Respond",             RESPOND)
DECIDING   = Stage("deciding",   "Awaiting decision", PLANNER,  "Decide",              DECIDE)
DECIDED    = Stage("decided",    "Open to appeal",    OPERATOR, "Appeal, if you wish", APPEAL)

NOTIFIED   = (CONSULTING, DECIDING)
UNDECIDED  = (*NOT_NOTIFIED, *NOTIFIED)
AFTERWARDS = (DECIDED, APPEALED, CLOSED)

AMENDED_RULES = Procedure(
    "amended-rules",
    "Revising the Final Rules (D2.2.7)",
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
    shortening_clause="D2.2.7",
    has_chosen_period=True,
)
# fmt: on
