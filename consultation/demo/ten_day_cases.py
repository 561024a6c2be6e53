"""Stories that leave a ten-day case at each stage. No operator really took these positions."""

from consultation.cases.models import Result, Verdict
from consultation.cases.services import appeals, discussion, notices, submissions
from consultation.cases.services.responses import NewPosition
from consultation.demo.story import FL, GA, GB, XC, Demo, Story
from consultation.publishing.services import AmendedEdition, publish
from proposals import changes
from proposals.models import Action
from rulebook.srt import SrtKey
from tprflow import clock


def published(demo: Demo) -> Story:
    yield demo.ago(48)
    case = demo.propose(
        demo.planner,
        "Longer dwell at Manea",
        "Manea is busier since its car park opened, and calls now average 52 seconds.",
        demo.amend("Manea", "stopping", 52),
    )
    yield demo.ago(44)
    demo.agree(case, XC, GA, GB)
    yield demo.ago(36)
    demo.decide(case, Result.ACCEPT, "Nobody objected, and the measured dwell is clear.")
    yield demo.ago(29)
    order = AmendedEdition(demo.book, [case], max(demo.timetable.cycle.change_date, clock.today()))
    publish(demo.admin, order)


def under_appeal(demo: Demo) -> Story:
    yield demo.ago(27)
    case = demo.propose(
        demo.operators[GA],
        "Shorter turnround at King's Lynn",
        "Crews change ends in under eight minutes with the present fleet.",
        demo.amend("King's Lynn", "services from london", 470),
    )
    yield demo.ago(25)
    comments = "The timings are sound for eight cars. We would like views on recovery."
    notices.notify(demo.planner, case, demo.notice(comments, case.proposal))
    yield demo.ago(20)
    demo.agree(case, FL, GB)
    yield demo.ago(13)
    demo.decide(case, Result.REJECT, "The single line leaves no other place to recover a delay.")
    yield demo.ago(11)
    appeals.lodge(
        demo.operators[GA],
        case,
        changes=list(case.proposed.revisions.get().changes.all()),
        grounds="Recovery time belongs in a performance allowance, not in the minimum turnround.",
    )


def withdrawn(demo: Demo) -> Story:
    yield demo.ago(22)
    case = demo.propose(
        demo.second_planner,
        "Reoccupation at March",
        "A model run suggests that three minutes is too little behind a long train.",
        demo.amend("March", "platform 1 or 2", 198),
    )
    yield demo.ago(19)
    reason = "The model had a signal in the wrong place. The present value is sound."
    submissions.withdraw(demo.second_planner, case, reason=reason)


def open_to_appeal(demo: Demo) -> Story:
    yield demo.ago(15)
    key = SrtKey("March", "Whittlesea", "", "170", "stop", "pass")
    case = demo.propose(
        demo.planner,
        "Whitemoor turnout, and March to Whittlesea",
        "Timing runs show freight losing more time at the turnout, and Class 170s gaining some.",
        demo.amend("March West Junction", "slow turnout", 112),
        changes.to_srt(key, Action.AMEND, changes.Working(506), known=None, current_s=540),
    )
    yield demo.ago(9)
    demo.agree(case, XC, GA, GB)
    yield demo.ago(1)
    demo.decide(case, Result.ACCEPT, "Both values follow the timing runs, and nobody objected.")


def awaiting_decision(demo: Demo) -> Story:
    yield demo.ago(12)
    case = demo.propose(
        demo.planner,
        "Freight margin at March West Junction",
        "The technical margin is 3 min 13 s, so the present 3 minutes is below it.",
        demo.amend("March West Junction", "freight passes towards march", 193),
    )
    yield demo.ago(10)
    question = "Why is the freight margin longer than the passenger one at the same speed?"
    discussion.comment(demo.operators[FL], case, text=question)
    yield demo.ago(9)
    answer = "Length: a long train takes more time to clear the junction."
    discussion.comment(demo.planner, case, text=answer)
    demo.agree(case, GA)
    yield demo.ago(6)
    reasons = "Our longest trains need nearer four minutes to clear, so 3½ would still be tight."
    demo.respond(case, GB, NewPosition(Verdict.COUNTER, reasons, 240))
    yield demo.ago(4)
    reasons = "The braking rates in the model are being revised. Let us time real trains together."
    demo.respond(case, FL, NewPosition(Verdict.INVESTIGATE, reasons))


def closing_soon(demo: Demo) -> Story:
    yield demo.ago(9)
    case = demo.propose(
        demo.planner,
        "Lower margin at Ely West Junction",
        "The junction clears in under two and a half minutes, which would release a freight path.",
        demo.amend("Ely West Junction", "towards march", 141),
    )
    yield demo.ago(5)
    demo.agree(case, GA, GB)


def just_notified(demo: Demo) -> Story:
    yield demo.ago(1)
    demo.propose(
        demo.second_planner,
        "Single-line margins at Littleport",
        "The new axle counters take longer to prove the single line clear.",
        demo.amend("Littleport", "starts onto it", 78),
        demo.amend("Littleport", "runs onto it", 139),
    )


def acknowledged(demo: Demo) -> Story:
    yield demo.ago(6)
    case = demo.propose(
        demo.operators[XC],
        "Longer dwell at March",
        "Boarding at March takes about 80 seconds through the day.",
        demo.amend("March", "class 158", 81),
    )
    yield demo.ago(5)
    notices.acknowledge(demo.planner, case)


def received(demo: Demo) -> Story:
    yield demo.ago(2)
    demo.propose(
        demo.operators[FL],
        "Goods loop adjustment at March",
        "Approach control costs a heavy train nearly a minute and a half.",
        demo.amend("March", "goods loop", 84),
    )


def draft(demo: Demo) -> Story:
    yield demo.ago(1)
    demo.draft(
        demo.planner,
        "Reoccupation at Ely",
        "A following train now sees a clear signal sooner.",
        demo.amend("Ely", "same platform", 143),
    )


def forum_to_come(demo: Demo) -> Story:
    yield demo.ago(1)
    demo.call_forum(demo.ago(-12), "Plans for the next revision")


ALL = [
    *(published, under_appeal, withdrawn, open_to_appeal, awaiting_decision),
    *(closing_soon, just_notified, acknowledged, received, draft, forum_to_come),
]
