"""Train Operator Variation Requests, and new SRTs for them (National Rules 1.12)."""

from dataclasses import replace

from consultation.procedures.questions import (
    COMMENTS,
    FILES,
    GROUNDS,
    REASONS,
    WITHDRAWAL,
    Kind,
    Need,
    Question,
    StepForm,
    choice,
)
from consultation.procedures.table import (
    APPEALED,
    ASSUMED,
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
REQUEST = (
    choice("purpose", "Train slot", add="Add one", amend="Amend one", remove="Remove one"),
    Question("headcode", "Headcode", Kind.LINE, hint="Such as 6L45."),
    choice("service", "Service", permanent="Permanent", short_term="Short-term or special"),
    Question("is_a4c", "A4C schedule", Kind.TICK, Need.NEVER),
    Question("starts_on", "First day", Kind.DAY),
    Question("ends_on", "Last day", Kind.DAY, Need.NEVER, "Leave it out for a short-term train that runs once, or a permanent one that runs until the timetable ends."),
    Question("must_run_on", "Urgent: must run on", Kind.DAY, Need.SOMETIMES, "Only to have the request expedited."),
    Question("timing_load", "Timing load", Kind.LOAD, Need.SOMETIMES),
    Question("is_new_load", "This load is not in Bplan yet", Kind.TICK, Need.NEVER, is_shown=False),
    Question("points", "Timing points", Kind.TEXT, Need.SOMETIMES, "One to a line, typed or pasted: the place, stop or pass, and the line that the train leaves on if it matters. For example: March, pass, DM", is_shown=False),
    COMMENTS,
)
BASIS = (
    Question("basis", "Source data and assumptions", need=Need.SOMETIMES, hint="For the infrastructure and the rolling stock. The operators consulted will see this, and the files."),
    Question("departure", "Reason for departing from the rounding", need=Need.SOMETIMES, hint="Needed if you give a planning value that the rounding does not (1.4.10)."),
    FILES,
)
IN_BPLAN = Question("reference", "Bplan reference", Kind.LINE, Need.NEVER)
CONFLICT = Question("conflict", "Conflict", Kind.CHOICE, Need.SOMETIMES, "The TOVR was not answered in time. It stands as accepted unless there is a conflict.", {"none": "None", "train": "With another train", "rules": "With the Rules"})
FORMS = {
    "submit":    StepForm("Submitted", REQUEST, "Ask to add, amend or remove a train in a timetable that is already published."),
    "pause":     StepForm("Moved to Option 2", (REASONS,), "Use this if the technical running times do not look accurate. The response period pauses."),
    "propose":   StepForm("SRTs proposed", BASIS),
    "ask":       StepForm("Calculation requested", (COMMENTS,)),
    "pass":      StepForm("SRTs assured and put to consultation", (COMMENTS,), is_shared=True),
    "fail":      StepForm("SRTs failed assurance", (REASONS, FILES), "The operator is asked for revised SRTs."),
    "calculate": StepForm("SRTs calculated and put to consultation", BASIS, is_shared=True),
    "decide":    StepForm("SRTs decided", (choice("result", "Decision", accept="Taken forward", amend="Amended", reject="Rejected"), *GROUNDS), "What is taken forward or amended enters the register at once."),
    "inform":    StepForm("Decision notified", (COMMENTS,), is_shared=True),
    "bplan":     StepForm("Entered in Bplan", (IN_BPLAN,), "Record this once the SRTs are in Bplan.", is_shared=True),
    "answer":    StepForm("TOVR answered", (choice("result", "Outcome of validation", accept="Accepted", amend="Modified", reject="Rejected"), REASONS, FILES)),
    "update":    StepForm("Schedule updated", (Question("changes", "What changed in the schedule"),)),
    "withdraw":  WITHDRAWAL,
}

ANSWER    = Limit("answer",    5, "receipt of the TOVR",         ASSUMED,    Silence.OVERDUE, "TOVR answered", days_setting="TOVR_RESPONSE_DAYS", deems_setting="TOVR_UNANSWERED_IS_ACCEPTED")
APPEAL    = Limit("appeal",    5, "notification of the answer",  ASSUMED,    Silence.LAPSES,  "Appeal period ended", days_setting="TOVR_APPEAL_DAYS")
ASSURE    = Limit("assure",    5, "receipt of the SRTs",         "1.12.3.1", Silence.OVERDUE, "Assurance done")
CONSULT   = Limit("respond",   5, "receipt of the notice",       "1.12.3.1", Silence.NOTHING, "Responses closed", deems_setting="TOVR_SILENCE_AGREES")
DECIDE    = Limit("decide",    1, "the last date for responses", "1.12.3.1", Silence.OVERDUE, "SRTs decided")
INFORM    = Limit("inform",    1, "the decision",                "1.12.3.1", Silence.OVERDUE, "Operators informed")
CALCULATE = Limit("calculate", 7, "the operator's request",      "1.12.3.2", Silence.OVERDUE, "SRTs calculated")

RECEIVED     = Stage("received",     "Received",            PLANNER,  "Pause the response period",           ANSWER)
CHOOSING     = Stage("choosing",     "SRTs missing",        PROPOSER, "Propose SRTs, or ask for them")
CALCULATING  = Stage("calculating",  "Being calculated",    PLANNER,  "Calculate the SRTs",                  CALCULATE)
ASSURING     = Stage("assuring",     "In assurance",        PLANNER,  "Assure the SRTs",                     ASSURE)
CONSULTING   = Stage("consulting",   "In consultation",     OPERATOR, "Respond",                             CONSULT)
DECIDING     = Stage("deciding",     "Awaiting decision",   PLANNER,  "Decide on the SRTs",                  DECIDE)
ENTERING     = Stage("entering",     "SRTs agreed",         PLANNER,  "Inform operators and enter in Bplan", INFORM)
INFORMING    = Stage("informing",    "SRTs rejected",       PLANNER,  "Inform operators",                    INFORM)
VALIDATING   = Stage("validating",   "In validation",       PLANNER,  "Validate and answer the TOVR",        ANSWER)
DEEMED       = Stage("deemed",       "Deemed accepted",     PLANNER,  "Confirm the TOVR, or record a conflict")
UPDATING     = Stage("updating",     "Schedule to update",  PLANNER,  "Update the schedule")
RESUBMITTING = Stage("resubmitting", "To be resubmitted",   PROPOSER, "Resubmit the TOVR")
FAILED       = Stage("failed",       "Rejected in assurance", PROPOSER, "Resubmit with revised SRTs")


def _under(clause: str, stage: Stage, **changed: int) -> Stage:
    assert stage.limit
    return replace(stage, limit=replace(stage.limit, clause=clause, **changed))  # type: ignore[arg-type]


def _consultation(consulting: Stage, deciding: Stage, agreed: Stage, rejected: Stage) -> tuple[Step, ...]:
    both = (consulting, deciding)
    return (
        #    action     phrase                     who       during         leads to    when
        Step("respond", "respond",                 OPERATOR, both),
        Step("enter",   "enter a response",        PLANNER,  both),
        Step("add",     "notify another operator", PLANNER,  both,          consulting),
        Step("move",    "change the deadline",     PLANNER,  (consulting,)),
        Step("close",   "close the consultation",  CLOCK,    (consulting,), deciding),
        Step("decide",  "decide on the SRTs",      PLANNER,  both,          agreed,     "accept"),
        Step("decide",  "decide on the SRTs",      PLANNER,  both,          agreed,     "amend"),
        Step("decide",  "decide on the SRTs",      PLANNER,  both,          rejected,   "reject"),
    )


def _validation(running: Stage = CLOSED) -> tuple[Step, ...]:
    """`running` is the stage that follows unless the TOVR is rejected."""
    late = "confirm it, or record a conflict"
    return (
        #    action    phrase              who      during         leads to  when
        Step("answer", "answer the TOVR",  PLANNER, (VALIDATING,), running,  "accept"),
        Step("answer", "answer the TOVR",  PLANNER, (VALIDATING,), running,  "amend",  appeal=APPEAL),
        Step("answer", "answer the TOVR",  PLANNER, (VALIDATING,), CLOSED,   "reject", appeal=APPEAL),
        Step("deem",   "deem it accepted", CLOCK,   (VALIDATING,), DEEMED),
        Step("answer", late,               PLANNER, (DEEMED,),     running,  "accept"),
        Step("answer", late,               PLANNER, (DEEMED,),     running,  "amend",  appeal=APPEAL),
        Step("answer", late,               PLANNER, (DEEMED,),     CLOSED,   "reject", appeal=APPEAL),
    )


def _appeals(stages: tuple[Stage, ...]) -> tuple[Step, ...]:
    """The time to appeal runs beside the stages. A TOVR that has no other step left awaits the panel."""
    return (
        Step("appeal",       "appeal",                     PROPOSER, (*stages, APPEALED, CLOSED)),
        Step("enter_appeal", "enter an appeal",            PLANNER,  (*stages, APPEALED, CLOSED)),
        Step("await_panel",  "await the panel",            ANYONE,   (CLOSED,),   APPEALED),
        Step("determine",    "record an appeal's outcome", PLANNER,  (*stages, APPEALED, WITHDRAWN)),
        Step("conclude",     "close the case",             PLANNER,  (APPEALED,), CLOSED),
    )


def _option(key: str, title: str, kind: str, stages: tuple[Stage, ...], *steps: Step, **forms: StepForm) -> Procedure:
    # Once SRTs are decided, everyone is told before the request can go.
    undecided = tuple(one for one in stages if not (one.key in (ENTERING.key, INFORMING.key) or one == UPDATING))
    is_appealable = any(step.appeal for step in steps)
    ended = (APPEALED, CLOSED) if is_appealable else (CLOSED,)
    anytime = (
        Step("resubmit", "resubmit it",           PROPOSER, ended),
        Step("withdraw", "withdraw it",           PROPOSER, undecided, WITHDRAWN),
        Step("discuss",  "add to the discussion", ANYONE,   (*stages, *ended)),
        *(_appeals(stages) if is_appealable else ()),
    )
    return Procedure(
        key, title, (NEW, *stages, *ended, WITHDRAWN), (*steps, *anytime), kind,
        series="TOVR", series_title="Train Operator Variation Request", forms=FORMS | forms, is_private=True,
        own_pages={"submit": "tovr:new", "resubmit": "tovr:resubmit"},
    )


STRAIGHT = _option(
    "tovr", "TOVR with no SRT missing", "consultation.tovr.kinds.TovrKind",
    (VALIDATING, DEEMED),
    Step("submit",    "submit a TOVR",               OPERATOR, (NEW,),          VALIDATING),
    *_validation(),
)

OPTION_1 = _option(
    "tovr-1", "TOVR Option 1: the operator proposes SRTs", "consultation.tovr.kinds.SrtsProposedKind",
    (RECEIVED, ASSURING, CONSULTING, DECIDING, ENTERING, INFORMING, VALIDATING, DEEMED, FAILED),
    #    action       phrase                         who       during           leads to
    Step("submit",    "submit a TOVR",               OPERATOR, (NEW,),          RECEIVED),
    Step("pause",     "pause the response period",   CLOCK,    (RECEIVED,),     ASSURING),
    Step("pass",      "pass assurance and consult",  PLANNER,  (ASSURING,),     CONSULTING),
    Step("fail",      "fail assurance",              PLANNER,  (ASSURING,),     FAILED,    appeal=APPEAL),
    *_consultation(CONSULTING, DECIDING, ENTERING, INFORMING),
    Step("bplan",     "inform and record in Bplan",  PLANNER,  (ENTERING,),     VALIDATING),
    Step("inform",    "inform operators",            PLANNER,  (INFORMING,),    VALIDATING),
    *_validation(),
    Step("resubmit",  "resubmit it",                 PROPOSER, (FAILED,),       CLOSED),
    fail=replace(FORMS["fail"], done="SRTs failed assurance, so the TOVR is rejected"),
)

CONSULTING_2, DECIDING_2, ENTERING_2, INFORMING_2 = (_under("1.12.3.2", one) for one in (CONSULTING, DECIDING, ENTERING, INFORMING))

OPTION_2 = _option(
    "tovr-2", "TOVR Option 2: SRTs are missing", "consultation.tovr.kinds.SrtsMissingKind",
    (RECEIVED, CHOOSING, CALCULATING, CONSULTING_2, DECIDING_2, ENTERING_2, INFORMING_2, RESUBMITTING),
    Step("submit",    "submit a TOVR",               OPERATOR, (NEW,),          RECEIVED),
    Step("pause",     "pause the response period",   CLOCK,    (RECEIVED,),     CHOOSING),
    Step("propose",   "propose SRTs",                PROPOSER, (CHOOSING,),     ASSURING,  under=OPTION_1.key),
    Step("ask",       "ask for a calculation",       PROPOSER, (CHOOSING,),     CALCULATING),
    Step("calculate", "enter the SRTs and consult",  PLANNER,  (CALCULATING,),  CONSULTING_2),
    *_consultation(CONSULTING_2, DECIDING_2, ENTERING_2, INFORMING_2),
    Step("bplan",     "inform and record in Bplan",  PLANNER,  (ENTERING_2,),   RESUBMITTING),
    Step("inform",    "inform operators",            PLANNER,  (INFORMING_2,),  RESUBMITTING),
    Step("resubmit",  "resubmit it",                 PROPOSER, (RESUBMITTING,), CLOSED),
)

# The TOVR is answered first. Options 1 and 2 follow, with nothing left to pause or resubmit.
OPTION_3A = _option(
    "tovr-3a", "TOVR Option 3a: an A4C schedule", "consultation.tovr.kinds.A4cKind",
    (VALIDATING, DEEMED, CHOOSING, CALCULATING, ASSURING, CONSULTING, DECIDING, ENTERING, INFORMING, UPDATING),
    Step("submit",    "submit a TOVR",               OPERATOR, (NEW,),          VALIDATING),
    *_validation(CHOOSING),
    Step("pause",     "pause it for Option 2",       PLANNER,  (VALIDATING,),   CHOOSING,  under=OPTION_2.key),
    Step("propose",   "propose SRTs",                PROPOSER, (CHOOSING,),     ASSURING),
    Step("ask",       "ask for a calculation",       PROPOSER, (CHOOSING,),     CALCULATING),
    Step("pass",      "pass assurance and consult",  PLANNER,  (ASSURING,),     CONSULTING),
    Step("fail",      "fail assurance",              PLANNER,  (ASSURING,),     CHOOSING),
    Step("calculate", "enter the SRTs and consult",  PLANNER,  (CALCULATING,),  CONSULTING),
    *_consultation(CONSULTING, DECIDING, ENTERING, INFORMING),
    Step("bplan",     "inform and record in Bplan",  PLANNER,  (ENTERING,),     UPDATING),
    Step("inform",    "inform operators",            PLANNER,  (INFORMING,),    UPDATING),
    Step("update",    "record the updated schedule", PLANNER,  (UPDATING,),     CLOSED),
    answer=replace(FORMS["answer"], intro="Validate it on technical running times. The answer names the missing SRTs."),
)

# The rule book's heading for Option 3b has no number. One limit covers the decision and Bplan.
ASSURING_3B   = _under("1.12.3 (Option 3b)", ASSURING,   days=2)
CONSULTING_3B = _under("1.12.3 (Option 3b)", CONSULTING, days=3)
DECIDING_3B   = _under("1.12.3 (Option 3b)", DECIDING)
ENTERING_3B   = replace(ENTERING, task="Enter in Bplan", limit=DECIDING_3B.limit)

OPTION_3B = _option(
    "tovr-3b", "TOVR Option 3b: expedited", "consultation.tovr.kinds.SrtsProposedKind",
    (RECEIVED, ASSURING_3B, CONSULTING_3B, DECIDING_3B, ENTERING_3B, VALIDATING, DEEMED, FAILED),
    Step("submit",    "submit a TOVR",               OPERATOR, (NEW,),          RECEIVED),
    Step("pause",     "pause the response period",   CLOCK,    (RECEIVED,),     ASSURING_3B),
    Step("pass",      "pass assurance and consult",  PLANNER,  (ASSURING_3B,),  CONSULTING_3B),
    Step("fail",      "fail assurance",              PLANNER,  (ASSURING_3B,),  FAILED,    appeal=APPEAL),
    *_consultation(CONSULTING_3B, DECIDING_3B, ENTERING_3B, VALIDATING),
    Step("bplan",     "record the entry in Bplan",   PLANNER,  (ENTERING_3B,),  VALIDATING),
    *_validation(),
    Step("resubmit",  "resubmit it",                 PROPOSER, (FAILED,),       CLOSED),
    fail=OPTION_1.forms["fail"],
    decide=replace(FORMS["decide"], is_shared=True),
    bplan=replace(FORMS["bplan"], is_shared=False),
)
# fmt: on

OPTIONS = (OPTION_1, OPTION_2, OPTION_3A, OPTION_3B)
TOVRS = (STRAIGHT, *OPTIONS)
