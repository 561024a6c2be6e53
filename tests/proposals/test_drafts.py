import pytest
from django.urls import reverse

from consultation.cases.services import notices, submissions
from proposals import checks, destinations, drafts, revisions
from proposals.models import Proposal
from rulebook.models import Timetable
from tests.proposals.pages import saved_changes, upload, visit
from tprflow.errors import NotAllowed, Stale

REVIEW = {
    "dwell_sources": "Door data",
    "berth_offsets": "Checked in March",
    "dwell_plan": "Survey in June",
    "dwell_phasing": "All at once",
}


def findings(proposal, *, blocks=True):
    return [one.message for one in checks.run(proposal.draft) if one.blocks == blocks]


def submit(world, proposal):
    return submissions.submit(world.planner, proposal, notices.Notice(notices.suggested(proposal)))


def test_the_floor_stops_three_minutes_and_offers_three_and_a_half(world):
    proposal = world.draft(world.amendment(193, 180))
    page = visit(world, "draft", proposal.pk)
    assert "3 min is below the technical value of 3 min 13 s" in page.text
    assert "Use 3½ min" in page.text
    offer = next(action for action in page.actions if "/use/" in action)
    assert page.send(to=offer.replace("210", "240")).status == 409
    page.send(to=offer)
    assert (saved_changes()[0].new.cells[-1], findings(proposal)) == ("3½#*", [])


def test_a_departure_passes_the_checks_and_is_flagged_to_consultees(world):
    case = world.submitted(world.amendment(193, 180, departure="Other allowances cover it."))
    text = visit(world, "cases:case", case.proposal_id, by=world.metro).text
    assert "Below the technical value" in text
    assert "Departs from the method Other allowances cover it." in text


def test_an_increase_needs_a_word_on_remedies_and_impact(world):
    assert [words[-7:-2] for words in findings(world.draft(remedies="", impact=""))] == [
        "1.2.2",
        "1.2.3",
    ]
    assert findings(world.draft(world.amendment(100), remedies="", impact="")) == []


def test_a_value_needs_its_technical_value(world):
    assert "give the technical value" in findings(world.draft(world.amendment(None, 180)))[0]


def test_a_change_to_a_rule_that_has_moved_must_be_saved_again(world):
    late = world.draft(world.amendment(230))
    world.publish(world.accepted())
    assert "the rule has changed" in findings(late)[0]
    visit(world, "edit_change", late.pk, 1).send()
    assert findings(late) == []


def test_a_dwell_change_asks_for_the_review_which_consultees_then_see(world):
    proposal = world.draft(world.amendment(170, entry=world.entry("terminating trains")))
    assert "dwell review’s agreed sources" in findings(proposal, blocks=False)[0]
    assert findings(proposal) == []
    visit(world, "draft", proposal.pk).follow("Dwell review").send(REVIEW)
    assert "dwell review" not in str(findings(proposal, blocks=False))
    submit(world, proposal)
    revisions.reopen(world.planner, proposal)
    assert proposal.draft.dwell_review == list(REVIEW.values())
    drafts.describe(world.planner, proposal, dwell_phasing="In two steps")
    text = visit(world, "cases:case", proposal.pk, by=world.metro).text
    assert all(words in text for words in REVIEW.values())
    assert "In two steps" not in text


def test_timetables_are_offered_from_the_routes_first_edition_on(world):
    Timetable.objects.create(year=2022, period="principal")
    first = world.baseline.timetable
    later = first.following()
    proposal = world.draft()
    assert list(destinations.timetables_for(proposal)) == [first, later]
    visit(world, "details", proposal.pk).send(timetable=later.pk)
    assert Proposal.objects.get().timetable == later


def test_a_draft_and_its_evidence_are_private_to_its_organisation(world):
    proposal = world.draft(author=world.metro)
    visit(world, "attach", proposal.pk, by=world.metro).send(files=upload("runs.csv", "1"))
    file = reverse("proposals:evidence", args=[proposal.pk, proposal.draft.evidence.get().pk])
    assert world.client(world.metro).get(file).getvalue() == b"1"
    for person in (world.planner, world.freight, world.admin):
        assert world.client(person).get(file).status_code == 403
        for name in ("draft", "details", "dwell_review", "cases:history"):
            assert visit(world, name, proposal.pk, by=person).status == 403


def test_a_planner_for_another_route_can_neither_start_nor_edit(world):
    with pytest.raises(NotAllowed):
        world.draft(author=world.other_planner)
    with pytest.raises(NotAllowed):
        drafts.describe(world.other_planner, world.draft(), title="Mine")


def test_a_submitted_revision_cannot_be_edited(world):
    proposal = world.draft()
    page = visit(world, "details", proposal.pk)
    submit(world, proposal)
    page = page.send(reason="Too late")
    assert "can no longer be edited" in page.text
    assert page.fields["reason"] == "Too late"
    with pytest.raises(Stale):
        drafts.remove_change(world.planner, proposal, 1)


def test_stale_details_do_not_overwrite_a_colleagues(world):
    proposal = world.draft()
    page = visit(world, "details", proposal.pk)
    drafts.describe(world.colleague, proposal, reason="Theirs")
    assert "has been saved as “Theirs”" in page.send(reason="Mine").text
    assert proposal.draft.reason == "Theirs"


def test_a_discarded_draft_is_gone(world):
    proposal = world.draft()
    visit(world, "discard", proposal.pk).send()
    assert visit(world, "draft", proposal.pk).status == 404
    assert not destinations.drafts_for(world.planner)


def test_others_see_only_the_history_of_what_was_submitted(world):
    proposal = world.draft(reason="First thoughts")
    drafts.describe(world.planner, proposal, reason="Final words")
    submit(world, proposal)
    revisions.reopen(world.planner, proposal)
    drafts.describe(world.planner, proposal, reason="Second thoughts")

    def reasons(person):
        return [one.new for one in revisions.history_for(proposal, person) if one.field == "reason"]

    assert reasons(world.colleague) == ["First thoughts", "Final words", "Second thoughts"]
    assert reasons(world.metro) == ["Final words"]
