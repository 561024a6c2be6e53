from datetime import date

import pytest
from django.urls import reverse

from consultation.cases.services import appeals, decisions, notices, submissions
from consultation.cases.services.outcomes import Ruling
from consultation.cases.services.responses import NewPosition
from consultation.cycles import board, checklist, contents, dates, draft_rules, final_rules
from consultation.publishing import commentary, pending
from consultation.publishing.services import AmendedEdition, publish
from proposals import assurance, changes, drafts
from proposals.models import Change
from rulebook import editions
from rulebook.models import Edition
from rulebook.network import register
from rulebook.srt import SrtKey
from tests.forms import send, words
from tests.pdfs import text_of
from tests.world import SAMPLE_PAGE, london
from tprflow.errors import Refused, Stale


def values(edition):
    margins = editions.versions_in(edition).filter(kind="junction_margin")
    return [one.cells[-1] for one in margins]


def findings(cycling):
    checks = checklist.before_final(
        cycling.route_cycle, final_rules.planned_amendments(cycling.route_cycle)
    )
    return {one.title: len(one.findings) for one in checks if one.findings}


def three_margins(world):
    rows = ("any other", "feltham line up train off the hounslow", "curve up train off the feltham")
    return [world.amendment(230, entry=world.entry(words)) for words in rows]


def test_the_final_rules_confirm_amend_and_undo_what_the_draft_proposed(world, cycling):
    cycling.propose(*three_margins(world))
    draft = cycling.issue_draft()
    first, second, third = cycling.changes()
    cycling.rule("accept", [first])
    cycling.rule("amend", [second], 270)
    cycling.rule("reject", [third])
    final = cycling.issue_final()

    assert (values(draft), values(final)) == (["4", "4#*", "4"], ["4", "4½#*", "3"])
    assert (str(final), final.in_force_on) == ("Wessex 2024 version 2.0", date(2023, 12, 10))
    letter = commentary.letter(final)
    assert [(line.old.cells[-1], line.new.cells[-1]) for line in letter.changes] == [
        ("4#*", "4½#*"),
        ("4", "3"),
    ]
    assert [(line.old.cells[-1], line.new.cells[-1]) for line in letter.confirmed] == [("2", "4")]
    assert "version 4.2 of the 2022 rules" in draft.publication.commentary.html
    assert "Condition D2.2.5" in final.publication.commentary.html
    assert "D2.2.3" not in final.publication.commentary.html
    assert pending.next_editions() == []


def test_a_proposal_withdrawn_after_the_draft_is_taken_out(world, cycling):
    case = cycling.propose()
    cycling.issue_draft()
    submissions.withdraw(world.planner, case, reason="Wrong.")
    final = cycling.issue_final()
    assert values(final) == values(world.baseline)
    assert "has been withdrawn" in final.publication.commentary.html


def test_a_running_time_enters_the_register_only_with_the_final_rules(world, cycling):
    kept, dropped = (
        SrtKey("Feltham", end, "", "450", "stop", "stop") for end in ("Whitton", "Ashford")
    )
    cycling.propose(
        *(changes.to_srt(key, "add", changes.Working(192), known=None) for key in (kept, dropped))
    )
    cycling.issue_draft()
    assert register.latest([kept, dropped]) == {}
    cycling.rule("accept", cycling.changes()[:1])
    cycling.rule("reject", cycling.changes()[1:])
    cycling.issue_final()
    assert {key: srt.seconds for key, srt in register.latest([kept, dropped]).items()} == {
        kept: 180
    }


def test_the_checklist_holds_the_final_rules_until_every_point_is_met(world, cycling):
    cycling.propose()
    cycling.issue_draft()
    unchanged = {world.entry("any other").entry_id: NewPosition("object", "Too long.")}
    cycling.respond(world.freight, {cycling.changes()[0]: ("object", "No.")}, entries=unchanged)
    cycling.propose(world.amendment(200))
    assert findings(cycling) == {
        "Changes not yet decided": 2,
        "Unanswered objections": 2,
        "Operators still have time to respond": 1,
    }
    with pytest.raises(Refused, match="Changes not yet decided"):
        cycling.issue_final()

    cycling.rule(answer="Measured twice.")
    expected = {
        "Unanswered objections": 1,
        "Clashes": 1,
        "Never consulted on in their final form": 1,
    }
    assert findings(cycling) == expected
    cycling.rule("reject", cycling.changes()[:1])
    [representation] = contents.objections_to_unchanged(cycling.route_cycle)
    board.answer(
        world.planner,
        cycling.route_cycle,
        {representation.position.pk: "Later."},
        carried=[representation.position.pk],
    )
    assert findings(cycling) == {"Never consulted on in their final form": 1}
    assert values(cycling.issue_final())[1] == "3½#*"

    following = dates.plan(world.admin, date(2024, 5, 19)).timetable.cases.get()
    assert "Unsettled, carried forward" in words(
        world.client(world.metro).get(following.get_absolute_url())
    )


def test_silence_is_not_agreement_to_a_value_below_the_floor(world, cycling):
    cycling.propose(world.amendment(193, 180, departure="Allowances cover it."))
    cycling.issue_draft()
    for person in world.operators[:3]:
        cycling.respond(person, agree_to_the_rest=True)
    with pytest.raises(Refused, match="none from Charter"):
        cycling.rule()


def test_editions_come_in_their_turn_and_leave_time_to_act(world, cycling):
    with pytest.raises(Stale, match="cannot issue the Draft Rules now"):
        draft_rules.issue(world.admin, cycling.route_cycle, [])
    world.move_to("2022-11-25T10:00")
    with pytest.raises(Refused, match="D-54 leaves operators no working day"):
        draft_rules.issue(world.admin, cycling.route_cycle, [])
    assert Edition.objects.count() == 1


def test_each_operator_gets_a_letter_about_its_own_points_alone(world, cycling):
    cycling.propose()
    cycling.issue_draft()
    cycling.respond(world.freight, {cycling.changes()[0]: ("counter", "Long trains.", 210)})
    cycling.rule(answer="They are rare.")
    letters = {str(one.organisation): one for one in cycling.issue_final().letters.all()}

    address = letters["Freight"].get_absolute_url()
    text = text_of(b"".join(world.client(world.freight).get(address).streaming_content))
    assert (
        "Long trains. You proposed 3½ min. Our answer: They are rare. "
        "Decision on the change: Accepted." in text
    )
    assert "by 5pm on Fri 24 February 2023" in text
    assert address in world.mail_to(world.freight)[-1].body
    assert world.client(world.metro).get(address).status_code == 403
    assert "no representation from you" in letters["Metro"].document.html
    assert "Long trains" not in letters["Metro"].document.html


def test_a_deferred_proposal_reappears_in_the_later_cycle_with_its_history(world, cycling):
    later = dates.plan(world.admin, date(2024, 5, 19))
    case = cycling.propose(author=world.metro)
    cycling.issue_draft()
    cycling.rule("defer", defer_to=later.timetable)
    cycling.issue_final()
    following = later.timetable.cases.get()
    assert f"{case}: Whitton marginDeferred" in words(
        world.client(world.freight).get(following.get_absolute_url())
    )
    again = submissions.submit(world.metro, case.proposal.followers.get())
    assert list(contents.members(following)) == [again]
    assert again.proposal.current.planned_date == later.change_date


def test_an_appeal_to_d41_that_succeeds_leads_to_an_amended_edition(world, cycling):
    case = cycling.propose()
    cycling.issue_draft()
    cycling.rule()
    final = cycling.issue_final()
    world.move_to("2023-02-24T16:00")
    lodged = appeals.lodge(world.charter, case, changes=cycling.changes(), grounds="Wrong.")
    ruling = {"ruling": "upheld", "reference": "TTP2", "determination": "Not shown."}
    appeals.determine(world.planner, lodged, rulings={1: Ruling("reject")}, **ruling)
    amended = publish(world.admin, AmendedEdition(final, [case], date(2023, 12, 10)))

    assert (amended.version, values(amended)) == ("2.1", values(world.baseline))
    assert amended.publication.appeals_close_at == london("2023-03-03T17:00")
    assert "Condition D2.2.7" in amended.publication.commentary.html


def test_any_other_part_of_the_final_rules_can_be_appealed_until_d41(world, cycling):
    cycling.issue_draft()
    address = f"{cycling.issue_final().get_absolute_url()}appeal/"
    assert "Appeal by Freight" in words(
        send(world.client(world.freight), address, grounds="Feltham.")
    )
    planner = world.client(world.planner)
    assert "Record the appeal's outcome" in words(planner.get("/"))
    outcome = {"ruling": "dismissed", "reference": "TTP3", "determination": "It stands."}
    assert "It stands." in words(
        send(planner, Edition.objects.last().appeals.get().outcome_url, **outcome)
    )
    world.move_past("2023-02-24T17:00")
    assert "ended at 5pm on Fri 24 February" in words(world.client(world.metro).get(address))


def amend_the_earlier_timetable(world, *made):
    proposal = world.draft(*made)
    case = submissions.submit(world.planner, proposal)
    for person in world.operators:
        world.respond(case, person)
    world.decide(case)
    world.publish(case)
    return case


def test_an_amended_edition_is_carried_into_a_later_timetables_final_rules(world, cycling):
    cycling.issue_draft()
    amend_the_earlier_timetable(world)
    final = cycling.issue_final()
    assert values(final)[1] == "3#*"
    assert "Carried forward from Wessex 2022 version 4.3" in final.publication.commentary.html


def test_a_carried_change_that_clashes_waits_for_a_person(world, cycling):
    cycling.propose(world.amendment(230))
    cycling.issue_draft()
    cycling.rule()
    world.move_to("2022-11-28T10:00")
    final = final_rules.issue(world.admin, cycling.route_cycle)
    case = amend_the_earlier_timetable(world, world.amendment(), three_margins(world)[0])
    order = AmendedEdition(final, [case], date(2023, 12, 10))
    with pytest.raises(Refused, match="Settle the clash"):
        publish(world.admin, order)

    clash = next(item for item in pending.next_editions()[0].plan if item.clashes)
    address = f"/publish/clashes/{clash.change.pk}/{final.timetable_id}/"
    send(world.client(world.planner), address, publish="no", reason="The later value is newer.")
    assert values(publish(world.admin, order)) == ["4", "4#*", "3"]


@pytest.mark.parametrize(("result", "value"), [("accept", "4#*"), ("reject", "3#*")])
def test_a_carried_change_gives_way_only_to_a_draft_rule_that_is_kept(
    world, cycling, result, value
):
    cycling.propose(world.amendment(230))
    cycling.issue_draft()
    amend_the_earlier_timetable(world)
    cycling.rule()
    [clash] = [item for item in final_rules.planned_amendments(cycling.route_cycle) if item.clashes]
    address = reverse("cycles:settle", args=[cycling.route_cycle.pk, clash.change.pk])
    send(world.client(world.planner), address, publish="no", reason="The draft's is newer.")
    cycling.rule(result)
    assert values(cycling.issue_final())[1] == value
    assert pending.changes_for(world.route, cycling.cycle.timetable) == []


def test_a_drafted_change_is_shown_against_the_rule_that_the_draft_replaced(world, cycling):
    cycling.propose(world.amendment(230))
    amend_the_earlier_timetable(world)
    address = reverse("cycles:settle", args=[cycling.route_cycle.pk, cycling.changes()[0].pk])
    send(world.client(world.planner), address, publish="yes", reason="This is newer.")
    cycling.issue_draft()
    page = words(world.client(world.metro).get(cycling.route_cycle.respond_url))
    assert ("curve3#*" in page, "2½#*" in page) == (True, False)
    assert board.rows(cycling.route_cycle)[0].old_value == "3#*"


def test_both_checklists_say_when_operators_still_have_time(world, cycling):
    world.move_to("2022-09-20T10:00")
    case = cycling.propose(operators=[world.metro.organisation])
    [warned] = [one for one in checklist.before_draft(cycling.route_cycle, []) if one.findings]
    assert (warned.blocks, warned.findings[0][1]) == (False, case.get_absolute_url())
    cycling.issue_draft()
    checks = {one.title: one.findings for one in checklist.before_final(cycling.route_cycle, [])}
    assert "25 November" in checks["Operators still have time to respond"][0][0]


def test_a_failed_calculation_marks_its_own_change_and_a_failed_model_marks_all(world, cycling):
    proposal = cycling.propose(*three_margins(world), author=world.freight).proposal
    good, bad = assurance.Mark("suitable"), assurance.Mark("failed", "Wrong stock.")
    marks = {"train_setup": good, "calculations": {1: good, 2: bad}}
    assurance.assess(world.planner, proposal, model=good, **marks)
    assert [one.number for one in assurance.failed_among(cycling.changes())] == [2]
    assurance.assess(world.planner, proposal, model=bad, **marks)
    assert assurance.failed_among(cycling.changes()) == cycling.changes()


def test_a_change_can_be_deferred_to_any_later_timetable_with_a_cycle(world, cycling):
    far = dates.plan(world.admin, date(2025, 12, 14)).timetable
    offered = decisions.deferral_targets(cycling.cycle.timetable)
    assert [one.year for one in offered] == [2024, 2025, far.year]


def test_the_draft_rules_of_every_route_are_issued_together_or_not_at_all(world, cycling):
    anglia = world.import_text(SAMPLE_PAGE.read_text(encoding="utf-8"), route="Anglia").route
    dates.start(world.admin, cycling.cycle, anglia)
    world.move_to("2022-10-21T10:00")
    admin, address = world.client(world.admin), f"/cycles/{cycling.cycle.pk}/draft/"
    assert "Anglia has no operators" in words(send(admin, address))
    assert not Edition.objects.filter(kind="draft").exists()
    anglia.operators.add(world.metro.organisation)
    assert "Issued Anglia 2024 version 1.0 and Wessex 2024 version 1.0" in words(
        send(admin, address)
    )


def test_agreement_to_a_drafted_value_is_not_shown_as_agreement_to_its_revision(world, cycling):
    case = cycling.propose()
    cycling.issue_draft()
    cycling.respond(world.metro, agree_to_the_rest=True)
    world.move_to("2023-01-30T10:00")
    submissions.start_revision(world.planner, case)
    drafts.replace_change(world.planner, case.proposal, 1, world.amendment(260))
    drafts.describe(world.planner, case.proposal, what_changed="Longer.")
    submissions.submit(world.planner, case.proposal, notices.Notice([world.freight.organisation]))
    cycling.rule()
    board_page = world.client(world.planner).get(f"{cycling.route_cycle.get_absolute_url()}board/")
    assert "Agrees Before it was revised" in words(board_page)

    with pytest.raises(Refused, match="still have time to respond: WES-0001, until"):
        cycling.issue_final()
    world.respond(case, world.freight)
    letter = cycling.issue_final().letters.get(organisation=world.metro.organisation).document.html
    assert all(part in letter for part in ("3#*", "Changed since you agreed", "4½#*"))


def test_a_change_proposed_from_the_draft_rules_is_written_against_the_rule_in_force(
    world, cycling
):
    cycling.propose()
    address = f"/proposals/new/{cycling.issue_draft().pk}/?entry={world.entry().entry_id}"
    send(world.client(world.metro), address, technical_s="200")
    assert Change.objects.filter(revision__submitted_at=None).get().base == world.entry()
