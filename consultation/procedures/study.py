"""Capacity studies, graded by the Access Impact Matrix (National Rules, section 7)."""

from consultation.procedures.questions import (
    COMMENTS,
    FILES,
    REASONS,
    TITLE,
    WITHDRAWAL,
    Kind,
    Need,
    Question,
    StepForm,
)
from consultation.procedures.table import (
    CLOSED,
    NEW,
    WITHDRAWN,
    Limit,
    Party,
    Procedure,
    Silence,
    Stage,
    Step,
)

PLANNER, OPERATOR, PROPOSER, ADMIN, ANYONE, CLOCK = Party

# fmt: off
SEVERITIES = {
    "1": "Severity 1, a capacity study: one service group or operator",
    "2": "Severity 2, a capacity study: several of them, or shared capacity",
    "3": "Severity 3, a timetable study: diversion or retiming of over 15 minutes",
    "4": "Severity 4, a timetable study: repeated, severe or multi-route disruption",
}
DUE_ON = Question("due_on", "Delivery date", Kind.DAY)
TERMS = (
    Question("severity", "Severity", Kind.CHOICE, choices=SEVERITIES),
    Question("output", "Output", hint="Such as a study, a trains meeting or a revised train plan."),
    DUE_ON,
    Question("priority_paths", "Priority paths and flows", need=Need.SOMETIMES, hint="Needed for a late-notice possession, where they are among the terms agreed (7.1.4)."),
)
LATE_NOTICE = Question("is_late_notice", "The possession was requested at late notice, after TW-26", Kind.TICK, Need.NEVER)

DELIVER = Limit("deliver", 0, "the agreed delivery date", "7.1.3", Silence.OVERDUE, "Delivered")

GRADING      = Stage("grading",      "Terms to agree",      PLANNER,  "Agree or challenge the grade")
CHALLENGED   = Stage("challenged",   "Challenged",          PROPOSER, "Agree the terms, or propose others")
STUDYING     = Stage("studying",     "Under way",           PLANNER,  "Deliver the study",                DELIVER)
TIME_ASKED   = Stage("time_asked",   "Extension requested", PROPOSER, "Answer the request for more time", DELIVER)
TIME_OFFERED = Stage("time_offered", "Extension proposed",  PLANNER,  "Answer the proposed extension",    DELIVER)

AGREED = (STUDYING, TIME_ASKED, TIME_OFFERED)
OPEN   = (GRADING, CHALLENGED, *AGREED)

STUDY = Procedure(
    "study",
    "Capacity study",
    (NEW, *OPEN, CLOSED, WITHDRAWN),
    (
        #    action       phrase                   who       during           leads to
        Step("submit",    "ask for a study",       OPERATOR, (NEW,),          GRADING),
        Step("agree",     "agree the terms",       PLANNER,  (GRADING,),      STUDYING),
        Step("challenge", "challenge the terms",   PLANNER,  (GRADING,),      CHALLENGED),
        Step("agree",     "agree the terms",       PROPOSER, (CHALLENGED,),   STUDYING),
        Step("counter",   "propose other terms",   PROPOSER, (CHALLENGED,),   GRADING),
        Step("deliver",   "deliver the study",     PLANNER,  AGREED,          CLOSED),
        Step("extend",    "propose a later date",  PLANNER,  (STUDYING,),     TIME_ASKED),
        Step("extend",    "propose a later date",  PROPOSER, (STUDYING,),     TIME_OFFERED),
        Step("allow",     "agree the later date",  PROPOSER, (TIME_ASKED,),   STUDYING),
        Step("allow",     "agree the later date",  PLANNER,  (TIME_OFFERED,), STUDYING),
        Step("decline",   "refuse the later date", PROPOSER, (TIME_ASKED,),   STUDYING),
        Step("decline",   "refuse the later date", PLANNER,  (TIME_OFFERED,), STUDYING),
        Step("withdraw",  "withdraw it",           PROPOSER, OPEN,            WITHDRAWN),
        Step("discuss",   "add to the discussion", ANYONE,   (*OPEN, CLOSED)),
    ),
    kind="consultation.access.kinds.StudyKind",
    series="CS",
    is_private=True,
    forms={
        "submit": StepForm("Requested", (
            TITLE,
            Question("access", "The possession or restriction"),
            Question("starts_on", "Its first day", Kind.DAY),
            LATE_NOTICE,
            *TERMS,
            Question("services", "Services", need=Need.NEVER, hint="Paths that can be discounted, timing loads, ancillary moves and non-runners (7.1.5)."),
            Question("impact", "Passenger numbers and commercial impact", need=Need.NEVER),
            FILES,
        ), "Ask the planners to study which trains can run around a possession or restriction."),
        "agree":     StepForm("Terms agreed", (COMMENTS,)),
        "challenge": StepForm("Terms challenged", (REASONS,)),
        "counter":   StepForm("Other terms proposed", (REASONS,)),
        "extend":    StepForm("Later date proposed", (DUE_ON, REASONS), "The agreed date stands until the other party agrees (7.1.3)."),
        "allow":     StepForm("Later date agreed", (COMMENTS,)),
        "decline":   StepForm("Later date refused", (REASONS,)),
        "deliver":   StepForm("Delivered", (Question("findings", "Findings"), FILES)),
        "withdraw":  WITHDRAWAL,
    },
)
# fmt: on
