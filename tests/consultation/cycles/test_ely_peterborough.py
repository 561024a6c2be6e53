"""A real consultation, replayed on its own dates."""

from datetime import date

from consultation.cases.models import Case
from consultation.cycles import checklist, contents, final_rules
from consultation.cycles.models import ReplyLetter
from consultation.demo import ely_peterborough, loader, story
from consultation.forums.models import Invitation
from consultation.publishing import commentary
from rulebook import editions
from rulebook.models import Edition
from tests.world import london
from tprflow import clock
from tprflow.audit import log
from tprflow.audit.models import Event


def margins_in(edition, words):
    return [one.cells[-1] for one in editions.versions_in(edition).filter(words__contains=words)]


def test_the_ely_to_peterborough_consultation_runs_on_its_real_dates(db):
    first, second = loader.begin(2023, date(2022, 8, 6))
    seen = {}

    def look_before_publishing():
        yield date(2022, 7, 14)
        checks = checklist.before_final(
            second.route_cycle, final_rules.planned_amendments(second.route_cycle)
        )
        seen.update({one.title: [words for words, _ in one.findings] for one in checks})

    stories = [ely_peterborough.principal(first), ely_peterborough.subsidiary(second)]
    story.play([*stories, look_before_publishing()], until=london("2022-08-06T10:00"))

    v1, v2, v3, v4 = issued = Edition.objects.filter(timetable__year=2023)
    assert [(one.version, one.kind, str(one.published_on)) for one in issued] == [
        ("1.0", "draft", "2021-10-22"),
        ("2.0", "final", "2022-02-04"),
        ("3.0", "draft", "2022-04-01"),
        ("4.0", "final", "2022-07-15"),
    ]
    assert [margins_in(one, "manea to stonea") for one in issued] == [["3"], [], ["3"], ["3"]]
    assert [margins_in(one, "passes from whitemoor") for one in (v3, v4)] == [["3"], ["3½"]]

    deferred, again = Case.objects.filter(proposal__current__title__startswith="Timing").order_by(
        "pk"
    )
    assert {one.result for one in deferred.decision.outcomes.all()} == {"defer"}
    assert again.proposal.follows == deferred.proposal
    assert [str(one.meeting.starts_at.date()) for one in deferred.proposal.forum_items.all()] == [
        "2022-01-13"
    ]

    consultees = v3.round.consultees.all()
    assert {one.deadline.due_at for one in consultees} == {london("2022-05-06T17:00")}
    assert {str(one): one.standing for one in consultees if one.standing != "answered"} == {
        "CrossCountry": "silent"
    }
    absences = Invitation.objects.filter(attendance="absent").order_by("meeting__starts_at")
    assert [(str(one), str(one.meeting.starts_at.date())) for one in absences] == [
        ("Freightliner", "2022-04-06"),
        ("Freightliner", "2022-05-11"),
    ]

    [failure] = seen["Failed assurance"]  # the margin's failure went with its revision
    assert "modelled headways are under their technical values" in failure
    assert [
        line.rpartition(" (")[2] for line in seen["Never consulted on in their final form"]
    ] == [
        "changed since the Draft Rules)",
        "new in the Final Rules)",
    ]
    with clock.held_at(london("2022-07-15T12:00")):
        remarks = {line.subject.location: line.remark for line in commentary.letter(v4).changes}
    assert remarks == {
        "Ely West Junction": "New in version 4.0: it was not in the Draft Rules.",
        "March West Junction": "Revised since the Draft Rules.",
    }
    assert "is deferred" in v2.publication.commentary.html
    assert "Condition D2.2.3" in v1.publication.commentary.html
    assert "5pm on Fri 5 August 2022" in v4.publication.commentary.html
    letter = ReplyLetter.objects.get(edition=v4, organisation__name="Freightliner").document.html
    assert "A freight train is longer" in letter
    assert {
        case.stage_key for case in [second.route_cycle, *contents.members(second.route_cycle)]
    } == {"closed"}
    assert not Event.objects.filter(kind__in=["consultee.deemed", "deadline.overdue"]).exists()
    assert log.first_fault() is None
