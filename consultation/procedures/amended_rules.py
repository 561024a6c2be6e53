"""Revising the Final Rules once they are out (Network Code D2.2.7), with appeals under D2.2.8.

Unlike the change procedure, the planner sets the time to respond and nobody is deemed to agree.
"""

from consultation.procedures.change import NOT_NOTIFIED, change_steps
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
)

PLANNER, OPERATOR = Party.PLANNER, Party.OPERATOR

# fmt: off
RESPOND = Limit("respond", 10, "receipt of the notice",       "D2.2.7", Silence.NOTHING, "Responses closed",    days_setting="AMENDED_RESPONSE_DAYS")
DECIDE  = Limit("decide",   5, "the last date for responses", "D2.2.7", Silence.OVERDUE, "Decided",             days_setting="AMENDED_DECISION_DAYS")
APPEAL  = Limit("appeal",   5, "receipt of the decision",     "D2.2.8", Silence.LAPSES,  "Appeal period ended", days_setting="AMENDED_APPEAL_DAYS")

CONSULTING = Stage("consulting", "In consultation",   OPERATOR, "Respond",             RESPOND)
DECIDING   = Stage("deciding",   "Awaiting decision", PLANNER,  "Decide",              DECIDE)
DECIDED    = Stage("decided",    "Open to appeal",    OPERATOR, "Appeal, if you wish", APPEAL)

AMENDED_RULES = Procedure(
    "amended-rules",
    "Revising the Final Rules (D2.2.7)",
    (NEW, *NOT_NOTIFIED, CONSULTING, DECIDING, DECIDED, APPEALED, CLOSED, WITHDRAWN),
    change_steps(CONSULTING, DECIDING, DECIDED),
    kind="consultation.cases.kinds.ProposalKind",
    shortening_clause="D2.2.7",
    has_chosen_period=True,
)
# fmt: on
