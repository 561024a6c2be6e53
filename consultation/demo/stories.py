"""Ten-day cases, one at each stage. They are illustrations: no operator took these positions."""

from collections.abc import Callable

from consultation.cases.models import Result, Verdict
from consultation.cases.services import appeals, discussion, notices, submissions
from consultation.cases.services.responses import Stance
from consultation.demo.players import FL, GA, GB, XC, Players, Story
from consultation.publishing.services import AmendedEdition, publish
from proposals import changes
from proposals.models import Action
from rulebook.srt import SrtKey
from tprflow import clock


def published(players: Players) -> Story:
    yield players.ago(48)
    case = players.propose(
        players.cast.planner,
        "Longer dwell at Manea",
        "Manea is busier since its car park opened, and calls now average 52 seconds.",
        players.amend("Manea", "stopping", 52),
    )
    yield players.ago(44)
    players.agree(case, XC, GA, GB)
    yield players.ago(36)
    players.decide(case, Result.ACCEPT, "Nobody objected, and the measured dwell is clear.")
    yield players.ago(29)
    order = AmendedEdition(
        players.book, [case], max(players.timetable.cycle.change_date, clock.today())
    )
    publish(players.cast.admin, order)


def under_appeal(players: Players) -> Story:
    yield players.ago(27)
    case = players.propose(
        players.cast.operators[GA],
        "Shorter turnround at King's Lynn",
        "Crews change ends in under eight minutes with the present fleet.",
        players.amend("King's Lynn", "services from london", 470),
    )
    yield players.ago(25)
    comments = "The timings are sound for eight cars. We would like views on recovery."
    notices.notify(players.cast.planner, case, players.notice(comments, case.proposal))
    yield players.ago(20)
    players.agree(case, FL, GB)
    yield players.ago(13)
    players.decide(case, Result.REJECT, "The single line leaves no other place to recover a delay.")
    yield players.ago(11)
    appeals.lodge(
        players.cast.operators[GA],
        case,
        changes=list(case.proposed.revisions.get().changes.all()),
        grounds="Recovery time belongs in a performance allowance, not in the minimum turnround.",
    )


def withdrawn(players: Players) -> Story:
    yield players.ago(22)
    case = players.propose(
        players.cast.second_planner,
        "Reoccupation at March",
        "A model run suggests that three minutes is too little behind a long train.",
        players.amend("March", "platform 1 or 2", 198),
    )
    yield players.ago(19)
    reason = "The model had a signal in the wrong place. The present value is sound."
    submissions.withdraw(players.cast.second_planner, case, reason=reason)


def open_to_appeal(players: Players) -> Story:
    yield players.ago(15)
    key = SrtKey("March", "Whittlesea", "", "170", "stop", "pass")
    case = players.propose(
        players.cast.planner,
        "Whitemoor turnout, and March to Whittlesea",
        "Timing runs show freight losing more time at the turnout, and Class 170s gaining some.",
        players.amend("March West Junction", "slow turnout", 112),
        changes.to_srt(key, Action.AMEND, changes.Working(506), known=None, current_s=540),
    )
    yield players.ago(9)
    players.agree(case, XC, GA, GB)
    yield players.ago(1)
    players.decide(case, Result.ACCEPT, "Both values follow the timing runs, and nobody objected.")


def awaiting_decision(players: Players) -> Story:
    yield players.ago(12)
    case = players.propose(
        players.cast.planner,
        "Freight margin at March West Junction",
        "The technical margin is 3 min 13 s, so the present 3 minutes is below it.",
        players.amend("March West Junction", "freight passes towards march", 193),
    )
    yield players.ago(10)
    question = "Why is the freight margin longer than the passenger one at the same speed?"
    discussion.comment(players.cast.operators[FL], case, text=question)
    yield players.ago(9)
    answer = "Length: a long train takes more time to clear the junction."
    discussion.comment(players.cast.planner, case, text=answer)
    players.agree(case, GA)
    yield players.ago(6)
    reasons = "Our longest trains need nearer four minutes to clear, so 3½ would still be tight."
    players.respond(case, GB, Stance(Verdict.COUNTER, reasons, 240))
    yield players.ago(4)
    reasons = "The braking rates in the model are being revised. Let us time real trains together."
    players.respond(case, FL, Stance(Verdict.INVESTIGATE, reasons))


def closing_soon(players: Players) -> Story:
    yield players.ago(9)
    case = players.propose(
        players.cast.planner,
        "Lower margin at Ely West Junction",
        "The junction clears in under two and a half minutes, which would release a freight path.",
        players.amend("Ely West Junction", "towards march", 141),
    )
    yield players.ago(5)
    players.agree(case, GA, GB)


def just_notified(players: Players) -> Story:
    yield players.ago(1)
    players.propose(
        players.cast.second_planner,
        "Single-line margins at Littleport",
        "The new axle counters take longer to prove the single line clear.",
        players.amend("Littleport", "starts onto it", 78),
        players.amend("Littleport", "runs onto it", 139),
    )


def acknowledged(players: Players) -> Story:
    yield players.ago(6)
    case = players.propose(
        players.cast.operators[XC],
        "Longer dwell at March",
        "Boarding at March takes about 80 seconds through the day.",
        players.amend("March", "class 158", 81),
    )
    yield players.ago(5)
    notices.acknowledge(players.cast.planner, case)


def received(players: Players) -> Story:
    yield players.ago(2)
    players.propose(
        players.cast.operators[FL],
        "Goods loop adjustment at March",
        "Approach control costs a heavy train nearly a minute and a half.",
        players.amend("March", "goods loop", 84),
    )


def draft(players: Players) -> Story:
    yield players.ago(1)
    players.draft(
        players.cast.planner,
        "Reoccupation at Ely",
        "A following train now sees a clear signal sooner.",
        players.amend("Ely", "same platform", 143),
    )


def forum_to_come(players: Players) -> Story:
    yield players.ago(1)
    players.call_forum(players.ago(-12), "Anglia TPR forum", "Plans for the next revision")


ALL: list[Callable[[Players], Story]] = [
    *(published, under_appeal, withdrawn, open_to_appeal, awaiting_decision),
    *(closing_soon, just_notified, acknowledged, received, draft, forum_to_come),
]
