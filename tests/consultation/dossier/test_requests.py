"""Cases with no proposal."""

import pytest

from consultation.cases.models import Filing
from consultation.dossier import verification
from consultation.dossier.scope import Place
from consultation.dossier.services import order_dossier
from rulebook.network import matches
from tests.consultation.access.test_weekly import REVISE, propose
from tests.consultation.dossier.reading import composed, everything
from tests.consultation.request_steps import organisations, take
from tprflow.errors import NotAllowed, Refused


def test_a_tovr_has_its_steps_its_pause_and_the_request_before_it(world, tovrs):
    failed = tovrs.submit("tovr-1", files=[world.file(world.freight, "model.csv", b"modelled")])
    take(world.planner, failed, "fail", reasons="The wrong load was modelled.")
    case = tovrs.submit("tovr-1", follows=failed)
    tovrs.consult(case)
    world.respond(case, world.metro, "counter", "It takes longer.")
    world.respond(case, world.intercity, "counter", "hush", confidential=True)
    answers = {f"answer_{one.organisation_id}": "We timed it." for one in world.operators[:2]}
    tovrs.decide(case, **answers)
    take(world.planner, case, "bplan", reference="B1")

    text, files = composed(world.freight, case)
    for expected in (
        *("Headcode: 6L45", f"A resubmission of {failed}", "The wrong load was modelled."),
        "Paused at 10am on Mon 23 May 2022, with 5 working days left.",
        "Network Rail: Assurance done",
        "It takes longer. Answer, 23 May 2022: We timed it.",
        "(c) Train performance",
    ):
        assert expected in text
    assert b"modelled" in files.values()
    assert "hush" not in everything(world.freight, case)

    assert "are intact" in verification.verify()
    Filing.objects.filter(action="fail").update(facts=[])
    with pytest.raises(Refused, match="The form in event"):
        verification.verify()


def test_a_tovr_is_in_a_location_s_dossier_only_for_those_who_may_see_the_train(world, tovrs):
    case = tovrs.awaiting_decision()
    matches.confirm(world.planner, world.route, "Feltham", ["COLE"])
    place = Place(world.route, location="Feltham")
    assert "6L45" in everything(world.planner, place)
    assert "6L45" not in everything(world.metro, place)
    with pytest.raises(NotAllowed):
        order_dossier(world.metro, case)


def test_a_ruling_on_one_operator_s_revision_is_kept_from_the_others(world):
    case = propose(world)
    world.move_to("2022-06-27T10:00")
    take(
        world.planner,
        case,
        "require",
        operators=organisations(world.metro, world.freight),
        **REVISE,
    )
    world.respond(case, world.metro, "revised", "Via Richmond.")
    world.move_to("2022-08-22T10:00")
    ruling = {"operator": world.metro.organisation, "result": "amend", "reasons": "hush"}
    take(world.planner, case, "rule", **ruling)

    text = everything(world.freight, case)
    assert "TW-18 for the week" in text
    assert "Freight: no response. It has no right of appeal." in text
    assert "hush" not in text
    assert "No answer has been issued" not in text
    assert "hush" in everything(world.metro, case)
