"""Two cycles of changes between Ely and Peterborough.

The course of events and the dates follow a real consultation, for the 2023 timetables. The words
and most figures are our own. For another year, each half moves with its timetable's change date.
"""

from datetime import date, timedelta

from consultation.cases import notices, submitting
from consultation.cases.models import Case, Result, Verdict
from consultation.cases.responses import Stance
from consultation.cycles import draft_rules, final_rules
from consultation.cycles.representations import Submission
from consultation.demo.players import FL, GA, GB, Players
from consultation.demo.stage import Story
from consultation.evidence import adding, assuring
from consultation.forums import actions
from proposals import changes, drafting
from proposals.assurance import Mark
from proposals.models import Action, Change
from rulebook.srt import SrtKey
from tprflow.files import store

NEW_MARGIN = ("Passenger passes towards March", "Freight passes from Whitemoor")


def principal(players: Players) -> Story:
    """Headways are proposed in version 1, and deferred at a forum."""
    cast, shift = players.cast, players.timetable.cycle.change_date - date(2022, 12, 11)
    yield date(2021, 8, 19) + shift
    forum = players.call_forum(date(2021, 8, 19) + shift, "Anglia TPR forum", "Ely to Peterborough")
    players.minute(
        forum, ["Earlier modelling, May's timing runs and June's signal box visits were reviewed."]
    )
    yield date(2021, 9, 20) + shift
    players.propose(
        cast.planner,
        "Timing points and headways, Ely to Peterborough",
        "Intermediate signals become timing points, so that headways can follow the real sections.",
        players.add_row("", "manea to march", ["Manea to Stonea"], 172),
        players.amend("", "whittlesea to peterborough", 258),
        players.add_text(
            "",
            "march to whittlesea",
            "Stonea, Three Horse Shoes and King's Dyke are mandatory timing points.",
        ),
    )
    yield date(2021, 10, 22) + shift
    draft_rules.issue(cast.admin, players.revision, draft_rules.usual_proposals(players.revision))
    yield date(2022, 1, 13) + shift
    forum = players.call_forum(date(2022, 1, 13) + shift, "Anglia TPR forum")
    players.minute(
        forum,
        ["Operators asked to wait for the May timetable, when the modelling will be done. Agreed."],
    )
    reasons = "Deferred at the January forum, until the modelling is complete."
    players.rule_on_all(Result.DEFER, reasons, defer_to=players.timetable.following())
    yield date(2022, 2, 4) + shift
    final_rules.issue(cast.admin, players.revision)


def subsidiary(players: Players) -> Story:
    """They come back in version 3 with margins at March, fail assurance, and reach version 4."""
    cast, shift = players.cast, players.timetable.cycle.change_date - date(2023, 5, 21)
    yield date(2022, 2, 28) + shift
    deferred = cast.route.proposals.get(timetable=players.timetable, follows__isnull=False)
    headways = submitting.submit(cast.planner, deferred, players.notice())
    margins = _propose_margins(players)
    yield date(2022, 3, 22) + shift
    results = store.store(
        cast.planner, "model-results.csv", b"section,seconds\nManea to Stonea,172\n"
    )
    adding.add(cast.planner, headways, [results], "Model results, not yet assured")
    yield date(2022, 3, 23) + shift
    forum = players.call_forum(date(2022, 3, 23) + shift, "Anglia TPR forum")
    players.minute(
        forum, ["The results came a day ago, so only a first look was possible.", "Noted."]
    )
    yield date(2022, 4, 1) + shift
    draft_rules.issue(cast.admin, players.revision, [headways, margins])
    yield date(2022, 4, 6) + shift
    _workshop(players, date(2022, 4, 6) + shift)
    yield date(2022, 5, 4) + shift
    _respond(players, margins)
    yield date(2022, 5, 11) + shift
    forum = players.call_forum(date(2022, 5, 11) + shift, "Anglia TPR forum")
    players.minute(
        forum, ["Freight running times are next.", "Nobody present raised the margins."], [FL]
    )
    yield date(2022, 6, 23) + shift
    _assure(players, headways, margins)
    yield date(2022, 6, 27) + shift
    forum = players.call_forum(date(2022, 6, 27) + shift, "Anglia TPR forum")
    notes = (
        "One margin is under its technical 3 min 13 s, and should be 3½. "
        "A freight operator asked why freight margins are longer."
    )
    players.minute(forum, ["The assurance report was read. The drafted headways are sound.", notes])
    yield date(2022, 6, 29) + shift
    _raise_the_margin(players, margins)
    _propose_ely_west(players)
    yield date(2022, 7, 6) + shift
    answer = (
        "A freight train is longer, so it takes more time to clear the junction at the same speed."
    )
    players.rule_on_all(Result.ACCEPT, "The values are at or above the technical values.", answer)
    yield date(2022, 7, 15) + shift
    final_rules.issue(cast.admin, players.revision)


def _margin(players: Players, technical_s: int) -> Change:
    return players.add_row(
        "March West Junction", "freight leaves whitemoor", NEW_MARGIN, technical_s
    )


def _propose_margins(players: Players) -> Case:
    key = SrtKey("Manea", "March", "", "158", "pass", "stop")
    return players.propose(
        players.cast.planner,
        "Margins and running times at March",
        "The new timing points need their own margins and running times.",
        _margin(players, 176),
        changes.to_srt(key, Action.AMEND, changes.Working(388), known=None, current_s=420),
    )


def _workshop(players: Players, day: date) -> None:
    planner = players.cast.planner
    workshop = players.call_forum(day, "Anglia TPR workshop")
    text = "Call a meeting on freight running times before responses are due."
    action = actions.add(
        planner, workshop, text=text, owner=planner.organisation, due_on=day + timedelta(days=23)
    )
    players.minute(
        workshop, ["Passenger running times were agreed.", "The margins were gone through."], [FL]
    )
    action.refresh_from_db()
    actions.close(
        planner, action, outcome="Not held: there were no other freight times to discuss."
    )


def _respond(players: Players, margins: Case) -> None:
    for name in (GA, GB):
        players.answer_draft(name, Submission(agree_to_the_rest=True))
    margin = Change.objects.get(revision=margins.proposed.current_id, number=1)
    objection = Stance(
        Verdict.OBJECT, "Nothing explains why freight needs longer than a passenger train."
    )
    players.answer_draft(FL, Submission({margin.pk: objection}))


def _assure(players: Players, headways: Case, margins: Case) -> None:
    sound = Mark("suitable")
    failures = {
        headways: "Several modelled headways are under their technical values.",
        margins: "Worked by an older method. The technical margin is 3 min 13 s, not 2 min 56 s.",
    }
    for case, findings in failures.items():
        worked = Change.objects.filter(revision=case.proposed.current_id, technical_s__isnull=False)
        assuring.assess(
            players.cast.second_planner,
            case.proposed,
            model=sound,
            train_setup=Mark("warning", "The standard braking rates are being revised."),
            calculations={one.number: sound for one in worked} | {1: Mark("failed", findings)},
        )


def _raise_the_margin(players: Players, margins: Case) -> None:
    planner = players.cast.planner
    submitting.start_revision(planner, margins)
    drafting.replace_change(planner, margins.proposed, 1, _margin(players, 193))
    drafting.describe(planner, margins.proposed, what_changed="The margin is 3½, after assurance.")
    submitting.submit(planner, margins.proposed, notices.Notice([]))


def _propose_ely_west(players: Players) -> None:
    cells = ("Passenger train passes towards Manea", "Any train joins from the West Curve")
    lower = players.add_row("Ely West Junction", "towards march", cells, 143)
    reason = "A passenger train clears the junction sooner, so it can have a lower margin."
    draft = players.draft(
        players.cast.planner, "Passenger margin at Ely West Junction", reason, lower
    )
    submitting.submit(players.cast.planner, draft, notices.Notice([]))
