"""Two cycles of changes between Ely and Peterborough.

The course of events and the dates follow a real consultation, for the 2023 timetables. The words
and most figures are our own. For another year, each half moves with its timetable's change date.
"""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date, timedelta

from consultation.cases.models import Case, Result, Verdict
from consultation.cases.services import evidence, notices, submissions
from consultation.cases.services.responses import NewPosition
from consultation.cycles import draft_rules, final_rules
from consultation.cycles.representations import NewRepresentations
from consultation.demo.story import FL, GA, GB, Demo, Story
from consultation.forums.models import Action as ForumAction
from consultation.forums.models import Invitation, Item, Meeting
from consultation.forums.services import add_action, close_action, issue_minutes, save_minutes
from proposals import blank_entries, calculations, changes, drafts
from proposals.assurance import Mark
from proposals.methodology.calculators import calculate
from proposals.models import Action, Change
from rulebook.content import Kind
from rulebook.srt import SrtKey
from tprflow import clock
from tprflow.files import store

SUPPORTED, MORE_WORK = Item.Outcome.SUPPORTED, Item.Outcome.MORE_WORK


def principal(demo: Demo) -> Story:
    """Headways are proposed in version 1, and deferred at a forum."""
    shift = demo.timetable.cycle.change_date - date(2022, 12, 11)
    yield date(2021, 8, 19) + shift
    forum = demo.call_forum(clock.today(), "EA1560, Ely to Peterborough")
    reviewed = (
        "These rules have been under discussion since last October. Earlier modelling, May's "
        "timing runs and June's signal box visits were reviewed."
    )
    _minute(demo, forum, {reviewed: MORE_WORK})
    yield date(2021, 9, 20) + shift
    _propose_headways(demo)
    yield date(2021, 10, 22) + shift
    demo.issue_draft_rules()
    yield date(2022, 1, 13) + shift
    asked = (
        f"{GA} and {FL} asked to wait for the May timetable, when the modelling will be done. "
        "Agreed, as were the timing loads to model."
    )
    _minute(demo, demo.call_forum(clock.today()), {asked: Item.Outcome.DEFERRED})
    reasons = "Deferred at the January forum, until the modelling is complete."
    demo.rule_on_all(Result.DEFER, reasons, defer_to=demo.timetable.following())
    yield date(2022, 2, 4) + shift
    final_rules.issue(demo.admin, demo.route_cycle)


def subsidiary(demo: Demo) -> Story:
    """They come back in version 3 with margins at March, fail assurance, and reach version 4."""
    shift = demo.timetable.cycle.change_date - date(2023, 5, 21)
    yield date(2022, 2, 28) + shift
    deferred = demo.route.proposals.get(timetable=demo.timetable, follows__isnull=False)
    headways = submissions.submit(demo.planner, deferred, demo.notice())
    margins = _propose_margins(demo)
    yield date(2022, 3, 22) + shift
    results = store.store(
        demo.planner, "model-results.csv", b"section,seconds\nManea to Stonea,172\n"
    )
    evidence.add(demo.planner, headways, [results], "Model results, not yet assured")
    yield date(2022, 3, 23) + shift
    first_look = "The results came a day ago, so only a first look was possible."
    _minute(demo, demo.call_forum(clock.today()), {first_look: MORE_WORK, "Noted.": MORE_WORK})
    yield date(2022, 4, 1) + shift
    draft_rules.issue(demo.admin, demo.route_cycle, [headways, margins])
    yield date(2022, 4, 6) + shift
    action = _workshop(demo)
    yield date(2022, 4, 29) + shift
    outcome = "Not held: there were no other freight times to discuss."
    close_action(demo.planner, action, outcome=outcome)
    yield date(2022, 5, 4) + shift
    _respond(demo, margins)
    yield date(2022, 5, 11) + shift
    notes = {
        "Freight running times are next.": MORE_WORK,
        "Nobody present raised the margins.": SUPPORTED,
    }
    _minute(demo, demo.call_forum(clock.today()), notes, absent=FL)
    yield date(2022, 6, 23) + shift
    _assure(demo, headways, margins)
    yield date(2022, 6, 27) + shift
    _last_forum(demo)
    yield date(2022, 6, 29) + shift
    _raise_the_margin(demo, margins)
    _propose_ely_west(demo)
    yield date(2022, 7, 6) + shift
    answer = (
        "A freight train is longer, so it takes more time to clear the junction at the same speed."
    )
    demo.rule_on_all(Result.ACCEPT, "The values are at or above the technical values.", answer)
    yield date(2022, 7, 15) + shift
    final_rules.issue(demo.admin, demo.route_cycle)


def _minute(
    demo: Demo, forum: Meeting, notes: Mapping[str, Item.Outcome], absent: str = ""
) -> None:
    """`notes` has each item's minutes and its outcome, in the order of the agenda."""
    present = (Invitation.Attendance.ATTENDED.value, "Timetable manager")
    attendance = {
        one.organisation_id: (Invitation.Attendance.ABSENT, "") if str(one) == absent else present
        for one in forum.invitations.all()
    }
    by_item = {item.pk: text for item, text in zip(forum.items.all(), notes, strict=True)}
    outcomes = {pk: notes[text] for pk, text in by_item.items()}
    save_minutes(demo.planner, forum, attendance=attendance, notes=by_item, outcomes=outcomes)
    issue_minutes(demo.planner, forum)


def _action(demo: Demo, forum: Meeting, text: str) -> ForumAction:
    planner, due_on = demo.planner, clock.today() + timedelta(days=23)
    return add_action(planner, forum, text=text, owner=planner.organisation, due_on=due_on)


def _propose_headways(demo: Demo) -> None:
    planner, headway = demo.planner, demo.entry("", "march to whittlesea").content
    shape = replace(
        blank_entries.standard(Kind.ENGINEERING_ALLOWANCE),
        line_of_route=headway.line_of_route,
        line_name=headway.line_name,
    )
    allowance = changes.to_entry(
        shape,
        changes.Working(60),
        cells=["Approaching March", "Both directions", ""],
        column=2,
        reason="Half of the line's two minutes moves here, so that Whitemoor trains have some.",
    )
    draft = demo.draft(
        planner,
        "Timing points and headways, Ely to Peterborough",
        "Intermediate signals become timing points, so that headways can follow the real sections. "
        "The headways are indicative until they have been modelled.",
        demo.add_row("", "manea to march", ["Manea to Stonea"], 172),
        demo.amend("", "whittlesea to peterborough", 258),
        demo.add_text(
            "",
            "march to whittlesea",
            "Stonea, Three Horse Shoes and King's Dyke are mandatory timing points.",
        ),
        allowance,
    )
    notes = store.store(planner, "site-notes.txt", b"An illustration of notes made on site.\n")
    drafts.attach(planner, draft, [notes], "Notes of the timing runs and signal box visits")
    submissions.submit(planner, draft, demo.notice())


def _margin(demo: Demo, first_movement: str, clear_s: int) -> Change:
    anchor = demo.entry("March West Junction", "freight leaves whitemoor")
    parts = {"basis": "parts", "clear_s": clear_s, "reset_s": 9, "approach_s": 96}
    [record] = calculations.records(calculate("junction_margin", parts))
    return changes.to_entry(
        blank_entries.beside(anchor.content, anchor.content.kind),
        calculations.working(record),
        after_id=anchor.entry_id,
        cells=[first_movement, "Freight passes from Whitemoor", ""],
        column=2,
    )


def _propose_margins(demo: Demo) -> Case:
    key = SrtKey("Manea", "March", "", "158", "pass", "stop")
    return demo.propose(
        demo.planner,
        "Margins and running times at March",
        "The new timing points need their own margins and running times.",
        _margin(demo, "Passenger towards March", 71),
        changes.to_srt(key, Action.AMEND, changes.Working(388), known=None, current_s=420),
        demo.add_row("March", "goods loop", ["Freight leaving the Up yard", "Slow exit"], 55),
    )


def _workshop(demo: Demo) -> ForumAction:
    workshop = demo.call_forum(clock.today(), title="Anglia TPR workshop")
    text = "Call a meeting on freight running times before responses are due."
    action = _action(demo, workshop, text)
    notes = {
        "Passenger running times were agreed.": SUPPORTED,
        "The margins were gone through.": MORE_WORK,
    }
    _minute(demo, workshop, notes, absent=FL)
    return action


def _last_forum(demo: Demo) -> None:
    forum = demo.call_forum(clock.today(), venue="Colchester, and online")
    action = _action(demo, forum, "Ask Whittlesea signal box how it works trains today.")
    notes = {
        "The assurance report was read. The drafted headways are sound. "
        f"{GA} asked to see the assumptions for passenger trains.": SUPPORTED,
        f"One margin is under its technical 3 min 13 s, and should be 3½. {GB} queried the rise, "
        f"but can accept it. {FL} asked why freight margins are longer.": MORE_WORK,
    }
    _minute(demo, forum, notes)
    close_action(demo.planner, action, outcome="Its working is as the model has it.")


def _respond(demo: Demo, margins: Case) -> None:
    for name in (GA, GB):
        demo.answer_draft(name, NewRepresentations(agree_to_the_rest=True))
    margin = Change.objects.get(revision=margins.proposed.current_id, number=1)
    objection = NewPosition(
        Verdict.OBJECT, "Nothing explains why freight needs longer than a passenger train."
    )
    demo.answer_draft(FL, NewRepresentations({margin.pk: objection}))


def _assure(demo: Demo, headways: Case, margins: Case) -> None:
    sound = Mark("suitable")
    failures = {
        headways: "Several modelled headways are under their technical values.",
        margins: "Worked by an older method. The technical margin is 3 min 13 s, not 2 min 56 s.",
    }
    assessor = demo.second_planner
    report = store.store(assessor, "assurance-report.txt", "\n".join(failures.values()).encode())
    for case, findings in failures.items():
        evidence.add(assessor, case, [report], "The assurance report")
        worked = Change.objects.filter(revision=case.proposed.current_id, technical_s__isnull=False)
        evidence.assess(
            assessor,
            case.proposed,
            model=sound,
            train_setup=Mark("warning", "The standard braking rates are being revised."),
            calculations={one.number: sound for one in worked} | {1: Mark("failed", findings)},
        )


def _raise_the_margin(demo: Demo, margins: Case) -> None:
    planner = demo.planner
    submissions.start_revision(planner, margins)
    raised = _margin(demo, "Passenger passes towards March", 88)
    drafts.replace_change(planner, margins.proposed, 1, raised)
    what_changed = "The margin is 3½, after assurance. Its wording now says that the train passes."
    drafts.describe(planner, margins.proposed, what_changed=what_changed)
    submissions.submit(planner, margins.proposed, notices.Notice([]))


def _propose_ely_west(demo: Demo) -> None:
    cells = ("Passenger train passes towards Manea", "Any train joins from the West Curve")
    lower = demo.add_row("Ely West Junction", "towards march", cells, 143)
    reason = "A passenger train clears the junction sooner, so it can have a lower margin."
    draft = demo.draft(demo.planner, "Passenger margin at Ely West Junction", reason, lower)
    submissions.submit(demo.planner, draft, notices.Notice([]))
