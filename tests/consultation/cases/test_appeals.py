"""Appeals against a decision and against an edition."""

from datetime import timedelta
from importlib import import_module
from urllib.parse import urlencode

import pytest
from django.apps import apps
from django.db import transaction
from django.urls import reverse

from consultation.cases.models import Appeal
from consultation.cases.services import appeals, submissions
from consultation.cases.services.outcomes import Ruling
from consultation.dossier import verification
from consultation.publishing import pending
from consultation.search import index
from consultation.search.models import Passage
from proposals.views.draft import draft_url
from tests.consultation.api.calling import Api
from tests.consultation.cycles.conftest import Cycling
from tests.consultation.dossier.reading import everything
from tests.forms import filled_in, send, words
from tprflow.audit.log import digest, record
from tprflow.errors import Refused
from tprflow.mail.models import Message


def lodge(person, case, *numbers, **options):
    changes = list(case.proposal.current.changes.filter(number__in=numbers or [1]))
    return appeals.lodge(person, case, changes=changes, grounds="Not weighed.", **options)


def rule(world, appeal, ruling="upheld", reference="TTP77", determination="Too tight."):
    said = {"ruling": ruling, "reference": reference, "determination": determination}
    appeals.determine(world.planner, appeal, rulings={1: Ruling("amend", 210)}, **said)


def page(world, person, address):
    return words(world.client(person).get(address))


@pytest.fixture
def final_rules(world):
    cycling = Cycling(world)
    cycling.propose(world.amendment())
    cycling.issue_draft()
    cycling.rule()
    cycling.edition = cycling.issue_final()
    return cycling


def test_a_second_appeal_can_be_upheld_in_the_same_way(world):
    case = world.accepted()
    first, second = lodge(world.freight, case), lodge(world.metro, case)
    rule(world, first)
    rule(world, second, reference="TTP78")
    assert [one.ruling for one in case.appeals.all()] == ["upheld", "upheld"]
    assert [(one.planning_s, one.appeal) for one in pending.outcomes()] == [(210, first)]
    assert world.events("appeal.upheld")[1].summary == (
        "The appeal by Metro (TTP78) was upheld. Change 1 amended."
    )


@pytest.mark.parametrize("ruling", ["upheld", "dismissed"])
def test_an_operator_cannot_appeal_again_once_the_panel_has_ruled(world, ruling):
    case = world.accepted()
    rule(world, lodge(world.freight, case), ruling)
    with pytest.raises(Refused, match=f"cannot appeal again: its appeal on that was {ruling}"):
        lodge(world.freight, case)
    address = case.get_absolute_url()
    assert case.url_for("appeal") not in world.client(world.freight).get(address).text
    assert case.url_for("appeal") in world.client(world.metro).get(address).text
    assert "cannot appeal again" in page(world, world.freight, case.url_for("appeal"))


def test_it_can_appeal_after_withdrawing_or_against_another_change(world):
    case = world.accepted(world.amendment(), world.amendment(200, entry=world.entry("any other")))
    rule(world, lodge(world.freight, case), "withdrawn")
    rule(world, lodge(world.freight, case))
    form = world.client(world.freight).get(case.url_for("appeal")).context["form"]
    assert [one.number for one in form.fields["changes"].queryset] == [2]
    assert lodge(world.freight, case, 2).changes.get().number == 2


def test_an_open_appeal_heads_the_page_and_is_on_the_timeline(world):
    case = world.accepted()
    appeal = lodge(world.freight, case)
    shown = page(world, world.metro, case.get_absolute_url())
    assert "Appeal open Freight has appealed against the decision on change 1." in shown
    assert "Appeal by Freight is open" in shown
    rule(world, appeal, "dismissed")
    shown = page(world, world.metro, case.get_absolute_url())
    assert ("Appeal open" in shown, "Appeal by Freight dismissed" in shown) == (False, True)


def test_an_open_appeal_is_on_each_page_of_publishing(world):
    case = world.accepted()
    appeal = lodge(world.freight, case)
    prepare = reverse("publishing:prepare", args=[world.book.pk])
    choices = filled_in(world.client(world.admin).get(prepare), "form")
    addresses = [reverse("publishing:waiting"), prepare, f"{prepare}?{urlencode(choices, True)}"]
    warning = f"Appeal open Freight has appealed against the decision on change 1 of {case}."
    pages = [page(world, world.admin, one) for one in addresses]
    assert "A published edition cannot be changed" in pages[-1]
    assert [warning in one for one in pages] == [True] * 3
    rule(world, appeal, "dismissed")
    assert [warning in page(world, world.admin, one) for one in addresses] == [False] * 3


def test_the_timeline_of_a_cycle_shows_appeals_against_its_rules(world, final_rules):
    appeals.lodge(world.metro, final_rules.edition, grounds="Section 5 is wrong.")
    shown = page(world, world.planner, final_rules.route_cycle.get_absolute_url())
    assert f"Appeal by Metro against {final_rules.edition} is open" in shown


def test_the_mails_give_the_values(world):
    appeal = lodge(world.freight, world.accepted())
    assert "2½#* to 3#*" in world.mail_to(world.metro)[-1].body
    rule(world, appeal)
    assert "2½#* to 3½#*" in world.mail_to(world.metro)[-1].body


def test_the_same_grounds_against_an_edition_are_heard_once(world, final_rules):
    edition = final_rules.edition
    rule(world, appeals.lodge(world.metro, edition, grounds="Section 5."))
    with pytest.raises(Refused, match="cannot appeal again"):
        appeals.lodge(world.metro, edition, grounds="Section 5.")
    assert appeals.lodge(world.metro, edition, grounds="Section 4.").edition == edition


def test_the_digest_of_an_appeal_against_an_edition_covers_its_files(world, final_rules):
    files = [world.file(world.metro)]
    appeal = appeals.lodge(world.metro, final_rules.edition, grounds="Wrong.", files=files)
    assert verification.first_fault() is None
    appeal.files.set([world.file(world.metro, content=b"another note")])
    assert "The appeal in event" in verification.first_fault()


def test_a_stored_digest_of_the_grounds_alone_still_verifies(world, final_rules):
    edition, metro = final_rules.edition, world.metro
    times = {"entered_at": edition.publication.published_at}
    times["lodged_at"] = times["entered_at"]
    with transaction.atomic():
        appeal = edition.appeals.create(
            organisation=metro.organisation, entered_by=metro, grounds="Wrong.", **times
        )
        appeal.files.add(world.file(metro))
        record(metro, "appeal.lodged", edition, "Metro appealed.", digest=digest("Wrong."))
    assert verification.first_fault() is None
    edition.appeals.update(grounds="Right.")
    assert "The appeal in event" in verification.first_fault()


def test_a_determination_cannot_quote_a_confidential_reference(world):
    appeal = lodge(world.freight, world.accepted(), confidential=True, reference="TTP77")
    said = {"ruling": "dismissed", "determination": "See ttp77, paragraph 4."}
    refused = words(send(world.client(world.planner), appeal.outcome_url, **said))
    assert "Leave the panel's reference out of this" in refused
    assert Appeal.objects.get().ruling == ""


def test_a_confidential_reference_that_is_already_stored_is_withheld(world):
    """Ruling on it as an open appeal writes the reference to the log, the index and the outbox."""
    case = world.accepted()
    rule(world, lodge(world.freight, case))
    index.catch_up()
    Appeal.objects.update(confidential=True)
    for name in (
        "cases.migrations.0005_stored_appeals",
        "search.migrations.0004_confidential_references",
    ):
        import_module(f"consultation.{name}").withhold_references(apps, None)

    def reaches(person):
        found = Passage.objects.visible_to(person).values_list("caption", flat=True)
        ways = [
            page(world, person, case.get_absolute_url()),
            page(world, person, case.url_for("history")),
            Api(person).client.get("/api/v1/events?kind=appeal.upheld").text,
            Api(person).client.get("/api/v1/appeals").text,
            everything(person, case),
            " ".join(found),
        ]
        return ["TTP77" in text for text in ways]

    assert reaches(world.metro) == [False] * 6
    assert reaches(world.freight) == reaches(world.planner) == [True] * 6
    assert "The appeal by Freight was upheld." in page(world, world.metro, case.url_for("history"))
    assert not Message.objects.filter(body__contains="TTP77").exists()


def test_a_revision_leaves_the_task_list_once_it_cannot_be_sent(world):
    case = world.submitted()
    draft = submissions.start_revision(world.planner, case)
    unsent = world.draft().draft
    client = world.client(world.planner)
    assert list(client.get("/").context["drafts"]) == [unsent, draft]
    for person in world.operators:
        world.respond(case, person)
    world.decide(case)
    assert list(client.get("/").context["drafts"]) == [unsent]
    assert "this revision cannot be sent" in words(client.get(draft_url(case.proposal)))


def test_an_appeal_that_our_delay_makes_late_is_in_time(world):
    case = world.accepted()
    closes = case.decision.appeal_deadline.due_at
    world.move_to(closes + timedelta(seconds=30))
    send(world.client(world.freight), case.url_for("appeal"), grounds="Not weighed.")
    assert case.appeals.get().lodged_at < closes
