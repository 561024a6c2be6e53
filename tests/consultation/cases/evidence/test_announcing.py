import pytest

from consultation.cases.services import evidence, notices, submissions
from proposals import assurance, drafts, revisions
from proposals.assurance import Mark, Report
from tprflow.errors import NotAllowed, Refused, Stale

FINE, FAILED = Mark("suitable"), Mark("failed", "The overlap is left out.")


def assess(world, proposal, by=None, **marks):
    marks = dict.fromkeys(("model", "train_setup", "calculations"), FINE) | marks
    return evidence.assess(by or world.colleague, proposal, **marks)


def subjects(world, person):
    return [message.subject for message in world.mail_to(person)]


def test_only_another_planner_for_the_route_may_assure(world):
    proposal = world.submitted().proposal
    for person in (world.planner, world.other_planner, world.metro, world.admin):
        with pytest.raises(NotAllowed):
            assess(world, proposal, person)


def test_an_operators_draft_is_closed_to_assurers(world):
    with pytest.raises(NotAllowed):
        assess(world, world.draft(author=world.metro))


def test_a_warning_needs_findings(world):
    with pytest.raises(Refused, match="Change 1: say what you found"):
        assess(world, world.draft(), calculations={1: Mark("warning")})


def test_a_draft_is_assured_quietly_and_keeps_its_grade_when_submitted(world):
    proposal = world.draft()
    assess(world, proposal)
    assert subjects(world, world.metro) == []
    submissions.submit(world.planner, proposal, notices.Notice(notices.suggested(proposal)))
    assert Report(proposal.current).verdict == "suitable"


def test_an_edit_puts_only_its_own_part_out_of_date(world):
    proposal = world.draft()
    assess(world, proposal)
    seen = Report(proposal.draft).fingerprint
    drafts.replace_change(world.planner, proposal, 1, world.amendment(200))
    drafts.describe(world.planner, proposal, rolling_stock="Twelve-car units")
    report = Report(proposal.draft)
    assert [key for key, part in report.parts.items() if part.is_outdated] == ["train_setup", "1"]
    assert report.verdict == "not yet assured"
    with pytest.raises(Stale):
        assess(world, proposal, seen=seen)


def test_taking_away_assessed_evidence_puts_the_model_out_of_date(world):
    proposal = world.draft()
    drafts.attach(world.planner, proposal, [world.file(world.planner)], "")
    assess(world, proposal)
    drafts.detach(world.planner, proposal, proposal.draft.evidence.get())
    assert [part.key for part in Report(proposal.draft).ungraded] == ["model"]


def test_a_failure_follows_an_unchanged_change_until_it_is_graded_again(world):
    proposal = world.submitted().proposal
    assess(world, proposal, calculations={1: FAILED})
    first, second = proposal.current, revisions.reopen(world.planner, proposal)
    words = ["Change 1 failed assurance: The overlap is left out."]
    assert assurance.failures([first, second]) == {first.pk: words, second.pk: words}
    assess(world, proposal)
    assert assurance.failures([first, second]) == {first.pk: words}


def test_an_assessment_after_notice_is_mailed_to_consultees_and_logged(world):
    assess(world, world.submitted().proposal, model=FAILED)
    letter = world.mail_to(world.metro)[-1]
    assert letter.subject == "WES-0001: quality assurance: failed"
    assert "The model: failed. The overlap is left out." in letter.body
    assert subjects(world, world.outsider) == []
    assert world.events("proposal.assessed")[0].summary.endswith("The result is: failed.")


def test_new_evidence_after_notice_is_mailed_to_consultees_and_logged(world):
    case = world.submitted()
    assess(world, case.proposal)
    evidence.add(world.planner, case, [world.file(world.planner, "runs.csv")], "More timings")
    assert subjects(world, world.freight)[-1] == "WES-0001: new evidence"
    assert "runs.csv" in world.events("evidence.added")[0].summary
    assert Report(case.proposal.current).unseen_evidence == ["runs.csv"]


def test_before_notice_other_operators_hear_nothing(world):
    case = world.submitted(author=world.metro)
    evidence.add(world.metro, case, [world.file(world.metro)], "More timings")
    assess(world, case.proposal)
    assert subjects(world, world.freight) == []
    assert "WES-0001: new evidence" in subjects(world, world.planner)
    assert "WES-0001: quality assurance: suitable" in subjects(world, world.metro)


def test_a_consultee_cannot_add_evidence(world):
    with pytest.raises(NotAllowed):
        evidence.add(world.metro, world.submitted(), [world.file(world.metro)], "Ours")
