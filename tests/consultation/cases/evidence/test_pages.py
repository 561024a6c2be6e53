from proposals import drafts, revisions
from proposals.assurance import Report
from tests.proposals.pages import upload, visit

FINE = {"grade_model": "suitable", "grade_train_setup": "suitable"}


def case_page(world, case, by):
    return visit(world, "cases:case", case.proposal_id, by=by)


def test_consultees_see_not_yet_assured_and_then_the_findings(world):
    case = world.submitted(
        world.amendment(), world.amendment(170, entry=world.entry("terminating"))
    )
    assert "Not yet assured" in case_page(world, case, world.metro).text
    assert "Assure this" not in case_page(world, case, world.planner).text
    page = case_page(world, case, world.colleague).follow("Assure this revision")
    page = page.send(FINE, grade_2="warning", grade_rest="suitable")
    assert "Change 2: say what you found" in page.text
    page.send(findings_2="The sample is small.")
    text = case_page(world, case, world.metro).text
    assert "Assurance: warning The sample is small." in text
    assert "Suitable: 1. Warning: 1." in text
    assert "Not yet assured" not in text


def test_an_assessment_of_a_later_draft_is_not_shown_to_consultees(world):
    case = world.submitted()
    revisions.reopen(world.planner, case.proposal)
    page = visit(world, "draft", case.proposal_id, by=world.colleague).follow("Assure this draft")
    page.send(FINE, grade_1="failed", findings_1="Wrong signal.")
    assert "Wrong signal." in visit(world, "draft", case.proposal_id).text
    assert "Wrong signal." not in case_page(world, case, world.metro).text
    assert "Assessed" not in visit(world, "cases:history", case.proposal_id, by=world.metro).text


def test_a_draft_edited_while_it_is_assessed_must_be_looked_at_again(world):
    proposal = world.draft()
    page = visit(world, "cases:assess", proposal.pk, 1, by=world.colleague)
    drafts.replace_change(world.planner, proposal, 1, world.amendment(230))
    assert "has changed since you opened" in page.send(FINE, grade_1="suitable").text
    assert Report(proposal.draft).assessments == []


def test_late_evidence_is_marked_as_such(world):
    case = world.submitted()
    page = case_page(world, case, world.planner).follow("Add evidence")
    assert "This e-mails Charter, Freight, Intercity, Metro and the Wessex planners" in page.text
    page.send(files=upload("runs.csv", "1"), description="More timings")
    page = case_page(world, case, world.metro)
    assert "Added after submission" in page.text
    assert "Add evidence" not in page.text
    assert visit(world, "cases:add_evidence", case.proposal_id, by=world.metro).status == 403
