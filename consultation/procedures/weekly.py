"""Network Rail Variations to one Timetable Week (National Rules 3.2 and 3.3)."""

from consultation.procedures.questions import (
    COMMENTS,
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
# Operators get the days shown only when lateness has left them no working day before the TW date.
CONSULT = Limit("respond", 5, "the notice",          "3.2.4",  Silence.NOTHING,  "Consultation ended",             week=26)
REQUIRE = Limit("require", 0, "the consultation",    "3.2.6",  Silence.OVERDUE,  "Need for revisions settled",     week=22)
REVISE  = Limit("revise",  5, "the requirement",     "3.2.6",  Silence.FORFEITS, "Revised Access Proposals closed", week=18, verdicts=("revised",))
DECIDE  = Limit("decide",  0, "the step before",     "3.2.9",  Silence.OVERDUE,  "Decided",                        week=14)
REPLY   = Limit("reply",   5, "the decision",        "3.2.10", Silence.NOTHING,  "Replies closed",                 week=13, verdicts=("accept", "dispute"))
RECORD  = Limit("record",  0, "the last reply date", "3.2.11", Silence.OVERDUE,  "Recorded",                       week=12)
APPEAL  = Limit("appeal",  5, "the final decision",  "3.2.12", Silence.LAPSES,   "Appeal period ended",            days_setting="ACCESS_APPEAL_DAYS")
DATED   = (CONSULT, REQUIRE, REVISE, DECIDE, REPLY, RECORD)  # the limits that have a TW date
PROPOSE_BY_WEEK = 30  # 3.2.3

CONSULTING = Stage("consulting", "In consultation",    OPERATOR, "Respond",                             CONSULT)
REQUIRING  = Stage("requiring",  "Consulted",          PLANNER,  "Ask for any revised Access Proposals", REQUIRE)
REVISING   = Stage("revising",   "Being revised",      OPERATOR, "Submit a revised Access Proposal",    REVISE)
DECIDING   = Stage("deciding",   "Awaiting decision",  PLANNER,  "Decide",                              DECIDE)
REPLYING   = Stage("replying",   "Decision notified",  OPERATOR, "Accept or dispute the decision",      REPLY)
RECORDING  = Stage("recording",  "To be recorded",     PLANNER,  "Record the variations",               RECORD)
RECORDED   = Stage("decided",    "Open to appeal",     OPERATOR, "Appeal, if you wish",                 APPEAL)

CONSULTED  = (CONSULTING, REQUIRING)
REVISED    = (REVISING, DECIDING)
DECIDED    = (REPLYING, RECORDING)
OPEN       = (*CONSULTED, *REVISED, *DECIDED)
EVERY      = (*OPEN, RECORDED, APPEALED, CLOSED)

WEEKLY = Procedure(
    "weekly",
    "Weekly variation",
    (NEW, *EVERY, WITHDRAWN),
    (
        #    action      phrase                                who       during         leads to
        Step("propose",  "propose restrictions",               PLANNER,  (NEW,),        CONSULTING),
        Step("add",      "notify another operator",            PLANNER,  CONSULTED,     CONSULTING),
        Step("respond",  "respond",                            OPERATOR, OPEN),
        Step("enter",    "enter a response",                   PLANNER,  OPEN),
        Step("move",     "change the deadline",                PLANNER,  (CONSULTING, REPLYING)),
        Step("close",    "end the consultation",               CLOCK,    (CONSULTING,), REQUIRING),
        Step("require",  "ask for revised Access Proposals",   PLANNER,  CONSULTED,     REVISING),
        Step("waive",    "go on without revisions",            PLANNER,  CONSULTED,     DECIDING),
        Step("close",    "close the revisions",                CLOCK,    (REVISING,),   DECIDING),
        Step("rule",     "rule on a revised Access Proposal",  PLANNER,  REVISED),
        Step("decide",   "decide",                             PLANNER,  REVISED,       REPLYING),
        Step("close",    "close the replies",                  CLOCK,    (REPLYING,),   RECORDING),
        Step("record",   "record the variations",              PLANNER,  DECIDED,       RECORDED),
        Step("withdraw", "withdraw it",                        PROPOSER, OPEN,          WITHDRAWN),
        *appeal_steps(RECORDED),
        Step("discuss",  "add to the discussion",              ANYONE,   EVERY),
    ),
    kind="consultation.access.kinds.WeeklyKind",
    series="TW",
    shortening_clause="3.3.1",
    forms={
        "propose": StepForm("Restrictions proposed", (
            TITLE,
            Question("starts_on", "First day of the restrictions", Kind.DAY, hint="This sets the Timetable Week, which runs from Saturday to Friday."),
            Question("restrictions", "Restrictions of Use"),
            Question("variations", "Variations to trains"),
            REASONS,
            FILES,
            Question("operator_days", "Working days for each of the operators' steps", Kind.NUMBER, Need.SOMETIMES, "Only when it is too late to consult by TW-26 (3.3.1)."),
            Question("planner_days", "Working days for each of the planners' steps", Kind.NUMBER, Need.SOMETIMES, "Only when it is too late to consult by TW-26."),
        ), "Propose one week's engineering restrictions, and the changes to trains that they need."),
        "require": StepForm("Revised Access Proposals required", (
            Question("aspects", "Train slots, and what must be revised"),
            REASONS,
            Question("day", "Last day to submit", Kind.DAY, Need.NEVER, "Only if it is to be earlier than the usual deadline, TW-18."),
        )),
        "waive":   StepForm("No revised Access Proposal is needed", (COMMENTS,)),
        "rule":    StepForm("Revised Access Proposal ruled on", (
            choice("result", "Ruling", accept="Accepted", amend="Modified", reject="Rejected"),
            Question("reasons", "Reasons", need=Need.SOMETIMES, hint="Needed unless you accept it (3.2.7)."),
        ), "Other operators do not see the reasons."),
        "decide":  DECISION,
        "record":  StepForm("Variations recorded", (
            Question("variations", "Variations to be made"),
            Question("commentary", "Commentary", need=Need.SOMETIMES, hint="What differs from the permanent timetable. Needed if the periods were shortened (3.3.3)."),
            FILES,
        ), "This is the final decision. It starts the time to appeal."),
        "withdraw": WITHDRAWAL,
    },
)
# fmt: on
