"""The demo's cases, one at each stage. They are illustrations: no operator took these positions."""

from collections.abc import Callable
from datetime import timedelta

from consultation.cases import appeals, discussion, notices, submitting
from consultation.cases.models import Result, Verdict
from consultation.cases.responses import Stance
from consultation.demo.stage import Stage, Story
from consultation.publishing import issuing
from proposals import changes
from proposals.models import Action
from rulebook.srt import SrtKey
from tprflow import clock

XC, FL, GB, GA = "CrossCountry", "Freightliner", "GB Railfreight", "Greater Anglia"


def published(stage: Stage) -> Story:
    yield 48
    case = stage.propose(
        stage.cast.planner,
        "Longer dwell at Manea",
        "Manea is busier since its car park opened, and calls now average 52 seconds.",
        stage.amend("Manea", "stopping", 52),
    )
    yield 44
    stage.agree(case, XC, GA, GB)
    yield 36
    stage.decide(case, Result.ACCEPT, "Nobody objected, and the measured dwell is clear.")
    yield 29
    order = issuing.Order(stage.cast.edition, [case], clock.today() + timedelta(days=14))
    issuing.publish(stage.cast.admin, order)


def under_appeal(stage: Stage) -> Story:
    yield 27
    case = stage.propose(
        stage.cast.operators[GA],
        "Shorter turnround at King's Lynn",
        "Crews change ends in under eight minutes with the present fleet.",
        stage.amend("King's Lynn", "services from london", 470),
    )
    yield 25
    stage.notify(case, "The timings are sound for eight cars. We would like views on recovery.")
    yield 20
    stage.agree(case, FL, GB)
    yield 13
    stage.decide(case, Result.REJECT, "The single line leaves no other place to recover a delay.")
    yield 11
    appeals.lodge(
        stage.cast.operators[GA],
        case,
        changes=list(case.decision.case.proposal.revisions.get().changes.all()),
        grounds="Recovery time belongs in a performance allowance, not in the minimum turnround.",
    )


def withdrawn(stage: Stage) -> Story:
    yield 22
    case = stage.propose(
        stage.cast.second_planner,
        "Reoccupation at March",
        "A model run suggests that three minutes is too little behind a long train.",
        stage.amend("March", "platform 1 or 2", 198),
    )
    yield 19
    reason = "The model had a signal in the wrong place. The present value is sound."
    submitting.withdraw(stage.cast.second_planner, case, reason=reason)


def open_to_appeal(stage: Stage) -> Story:
    yield 15
    key = SrtKey("March", "Whittlesea", "", "170", "stop", "pass")
    case = stage.propose(
        stage.cast.planner,
        "Whitemoor turnout, and March to Whittlesea",
        "Timing runs show freight losing more time at the turnout, and Class 170s gaining some.",
        stage.amend("March West Junction", "slow turnout", 112),
        changes.to_srt(key, Action.AMEND, changes.Working(506), known=None, current_s=540),
    )
    yield 9
    stage.agree(case, XC, GA, GB)
    yield 1
    stage.decide(case, Result.ACCEPT, "Both values follow the timing runs, and nobody objected.")


def awaiting_decision(stage: Stage) -> Story:
    yield 12
    case = stage.propose(
        stage.cast.planner,
        "Freight margin at March West Junction",
        "The technical margin is 3 min 13 s, so the present 3 minutes is below it.",
        stage.amend("March West Junction", "freight passes towards march", 193),
    )
    yield 10
    question = "Why is the freight margin longer than the passenger one at the same speed?"
    discussion.comment(stage.cast.operators[FL], case, text=question)
    yield 9
    answer = "Length: a long train takes more time to clear the junction."
    discussion.comment(stage.cast.planner, case, text=answer)
    stage.agree(case, GA)
    yield 6
    reasons = "Our longest trains need nearer four minutes to clear, so 3½ would still be tight."
    stage.respond(case, GB, Stance(Verdict.COUNTER, reasons, 240))
    yield 4
    reasons = "The braking rates in the model are being revised. Let us time real trains together."
    stage.respond(case, FL, Stance(Verdict.INVESTIGATE, reasons))


def closing_soon(stage: Stage) -> Story:
    yield 9
    case = stage.propose(
        stage.cast.planner,
        "Lower margin at Ely West Junction",
        "The junction clears in under two and a half minutes, which would release a freight path.",
        stage.amend("Ely West Junction", "towards march", 141),
    )
    yield 5
    stage.agree(case, GA, GB)


def just_notified(stage: Stage) -> Story:
    yield 1
    stage.propose(
        stage.cast.second_planner,
        "Single-line margins at Littleport",
        "The new axle counters take longer to prove the single line clear.",
        stage.amend("Littleport", "starts onto it", 78),
        stage.amend("Littleport", "runs onto it", 139),
    )


def acknowledged(stage: Stage) -> Story:
    yield 6
    case = stage.propose(
        stage.cast.operators[XC],
        "Longer dwell at March",
        "Boarding at March takes about 80 seconds through the day.",
        stage.amend("March", "class 158", 81),
    )
    yield 5
    notices.acknowledge(stage.cast.planner, case)


def received(stage: Stage) -> Story:
    yield 2
    stage.propose(
        stage.cast.operators[FL],
        "Goods loop adjustment at March",
        "Approach control costs a heavy train nearly a minute and a half.",
        stage.amend("March", "goods loop", 84),
    )


def draft(stage: Stage) -> Story:
    yield 1
    stage.draft(
        stage.cast.planner,
        "Reoccupation at Ely",
        "A following train now sees a clear signal sooner.",
        stage.amend("Ely", "same platform", 143),
    )


ALL: list[Callable[[Stage], Story]] = [
    *(published, under_appeal, withdrawn, open_to_appeal, awaiting_decision),
    *(closing_soon, just_notified, acknowledged, received, draft),
]
