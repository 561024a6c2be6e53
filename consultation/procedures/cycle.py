"""The twice-yearly revision (Network Code D2.2): one table for a route's book, one for a proposal."""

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
    at_milestone,
)

PLANNER, OPERATOR, PROPOSER, ADMIN, ANYONE, CLOCK = Party

# fmt: off
OPEN      = at_milestone("open",    "D-64", "D2.2.2", Silence.LAPSES,  "Consultation opened")
CONSULT   = at_milestone("consult", "D-60", "D2.2.2", Silence.LAPSES,  "Consultation ended")
DRAFT     = at_milestone("draft",   "D-59", "D2.2.3", Silence.OVERDUE, "Draft Rules issued")
REPRESENT = at_milestone("respond", "D-54", "D2.2.4", Silence.NOTHING, "Representations closed")
FINALISE  = at_milestone("final",   "D-44", "D2.2.5", Silence.OVERDUE, "Final Rules issued")
APPEAL    = Limit("appeal", 0, "receipt of the Final Rules", "D2.2.8", Silence.LAPSES, "Appeal period ended", ("D-41",), least_days_setting="FINAL_APPEAL_DAYS")

AHEAD        = Stage("ahead",        "Not yet open",          None,     "Consultation opens",          OPEN)
PROPOSING    = Stage("proposing",    "Consulting on changes", PLANNER,  "Consult on proposed changes", CONSULT)
DRAFTING     = Stage("drafting",     "Draft Rules due",       ADMIN,    "Issue the Draft Rules",       DRAFT)
REPRESENTING = Stage("representing", "Draft Rules issued",    OPERATOR, "Respond to the Draft Rules",  REPRESENT)
CONSIDERING  = Stage("considering",  "Final Rules due",       PLANNER,  "Answer and decide, for the Final Rules", FINALISE)
FINAL        = Stage("decided",      "Open to appeal",        OPERATOR, "Appeal, if you wish",         APPEAL)

BEFORE_DRAFT = (AHEAD, PROPOSING, DRAFTING)
AFTER_DRAFT  = (REPRESENTING, CONSIDERING)

ROUTE_CYCLE = Procedure(
    "revision",
    "The twice-yearly cycle of a route's rules",
    (NEW, *BEFORE_DRAFT, *AFTER_DRAFT, FINAL, CLOSED),
    (
        #    action      phrase                          who       during                          leads to
        Step("plan",     "plan the cycle",               ADMIN,    (NEW,),                         AHEAD),
        Step("open",     "open the consultation",        CLOCK,    (AHEAD,),                       PROPOSING),
        Step("end",      "end the consultation",         CLOCK,    (PROPOSING,),                   DRAFTING),
        Step("draft",    "issue the Draft Rules",        ADMIN,    (PROPOSING, DRAFTING),          REPRESENTING),
        Step("respond",  "respond to the Draft Rules",   OPERATOR, AFTER_DRAFT),
        Step("enter",    "enter a response",             PLANNER,  AFTER_DRAFT),
        Step("move",     "change the deadline",          PLANNER,  (REPRESENTING,)),
        Step("close",    "close the representations",    CLOCK,    (REPRESENTING,),                CONSIDERING),
        Step("rule",     "answer or decide",             PLANNER,  (*BEFORE_DRAFT, *AFTER_DRAFT)),
        Step("finalise", "issue the Final Rules",        ADMIN,    (CONSIDERING,),                 FINAL),
        Step("lapse",    "end the appeal period",        CLOCK,    (FINAL,),                       CLOSED),
    ),
    kind="consultation.cases.kinds.RouteCycleKind",
    own_pages={"case": "cycles:route_cycle", "respond": "cycles:respond"},
)

# A proposal notified after D-60 has until D-54; after that, the usual ten working days.
COMMENT = Limit("respond", 10, "receipt of the notice", "D2.2.2", Silence.NOTHING, "Responses closed", ("D-60", "D-54"))

LISTED     = Stage("listed",     "In the cycle")
CONSULTING = Stage("consulting", "In consultation", OPERATOR, "Respond", COMMENT)
DRAFTED    = Stage("drafted",    "In the Draft Rules")

UNDECIDED  = (LISTED, CONSULTING, DRAFTED)
AFTERWARDS = (FINAL, APPEALED, CLOSED)

CYCLE_PROPOSAL = Procedure(
    "cycle",
    "A proposal in the twice-yearly cycle",
    (NEW, CONSULTING, LISTED, DRAFTED, *AFTERWARDS, WITHDRAWN),
    (
        #    action          phrase                         who       during                    leads to
        Step("submit",       "submit it",                   PROPOSER, (NEW,),                   LISTED),
        Step("notify",       "notify operators",            PLANNER,  (LISTED,),                CONSULTING),
        Step("add",          "notify another operator",     PLANNER,  (CONSULTING,)),
        Step("move",         "change the deadline",         PLANNER,  (CONSULTING,)),
        Step("respond",      "respond",                     OPERATOR, (CONSULTING, LISTED)),
        Step("enter",        "enter a response",            PLANNER,  UNDECIDED),
        Step("close",        "close the consultation",      CLOCK,    (CONSULTING,),            LISTED),
        Step("draft",        "put it in the Draft Rules",   ADMIN,    (LISTED, CONSULTING),     DRAFTED),
        Step("revise",       "revise it",                   PROPOSER, UNDECIDED,                NEW),
        Step("withdraw",     "withdraw it",                 PROPOSER, UNDECIDED,                WITHDRAWN),
        Step("finalise",     "put it in the Final Rules",   ADMIN,    UNDECIDED,                FINAL),
        *appeal_steps(FINAL),
        Step("discuss",      "add to the discussion",       ANYONE,   (*UNDECIDED, *AFTERWARDS)),
    ),
    kind="consultation.cases.kinds.CycleProposalKind",
)
# fmt: on
