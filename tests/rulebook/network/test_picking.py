import pytest
from django.core.exceptions import ValidationError

from rulebook.network import matches, places
from rulebook.network.fields import LoadField, PlaceField
from tests.rulebook.network.files import GEOGRAPHY, load, loc
from tprflow.errors import NotAllowed, Refused


def test_a_place_is_found_by_name_tiploc_or_suggestion(world):
    load(world, GEOGRAPHY + loc("BROOKS", "Cole"))
    typed = ["ashby", "Brook Junction", "cole saint mary", "Dale [DALE2]", "COLE", "Cole"]
    expected = ["ASHBY", "BROOK", "COLE", "DALE2", "COLE", "BROOKS"]
    assert [PlaceField("From").clean(one) for one in typed] == expected


def test_a_doubtful_place_is_refused_with_its_candidates(world):
    load(world, GEOGRAPHY + loc("E1", "Eden") + loc("E2", "Eden"))
    with pytest.raises(ValidationError, match=r"Eden \[E1\] and Eden \[E2\]"):
        PlaceField("From").clean("Eden")
    with pytest.raises(ValidationError, match=r"The nearest: Brook Jn \[BROOK\]"):
        PlaceField("From").clean("Brooke Junction")


def test_a_load_is_found_by_name_description_or_enough_fields(world):
    load(world, GEOGRAPHY)
    field = LoadField("Load")
    assert {field.clean(one) for one in ["158//90", "class 158", "158", "158/90"]} == {"158//90"}
    with pytest.raises(ValidationError, match=r"66/1200/60.*66/1600/60"):
        field.clean("66")
    with pytest.raises(ValidationError, match="no timing load called"):
        field.clean("99/1800/75")
    assert LoadField("Load", allow_new=True).clean("99 / 1800 / 75") == "99/1800/75"


def test_with_no_bplan_anything_can_be_typed(world):
    assert PlaceField("From").clean(" March  West ") == "MARCH WEST"
    assert LoadField("Load").clean("Class 170") == "CLASS 170"


def test_suggestions_follow_what_is_typed(world):
    load(world, GEOGRAPHY)
    client = world.client(world.metro)
    assert client.get("/network/places.json?q=bro").json()["suggestions"] == [
        "Brook Jn [BROOK]",
        "Brook Jn Signal 12 [BROOK12]",
    ]
    offered = client.get("/network/timing-loads.json?q=66+1200").json()["suggestions"]
    assert offered == ["Class 66 at 1200 tonnes [66/1200/60]"]


def test_a_planner_confirms_a_match_which_other_spellings_share(world):
    load(world, loc("WHTTONJ", "Whitton Jn") + loc("WHTTON", "Whitton"))
    assert [one.tiploc for one in places.candidates("Whitton Junction")] == ["WHTTONJ", "WHTTON"]
    client = world.client(world.planner)
    address = "/network/locations/wessex/match/?location=Whitton+Junction"
    assert client.get(address).context["form"]["tiplocs"].value() == ["WHTTONJ"]
    assert matches.confirmed(world.route, ["Whitton Junction"]) == {}
    page = client.post(address, {"tiplocs": "WHTTONJ", "other": "Whitton"}, follow=True)
    assert "Whitton [WHTTON] and Whitton Jn [WHTTONJ]" in page.text
    assert matches.confirmed(world.route, ["WHITTON JN"]) == {"WHITTON JN": ["WHTTON", "WHTTONJ"]}
    assert len(world.events("location.matched")) == 1


def test_with_no_bplan_a_tiploc_is_typed_and_can_be_taken_away(world):
    with pytest.raises(Refused, match="not a TIPLOC"):
        matches.confirm(world.admin, world.route, "Staines", ["Staines station"])
    matches.confirm(world.admin, world.route, "Staines", ["staines"])
    assert matches.confirmed(world.route, ["Staines"]) == {"Staines": ["STAINES"]}
    matches.confirm(world.admin, world.route, "Staines", [])
    assert matches.confirmed(world.route, ["Staines"]) == {}


def test_operators_and_other_routes_planners_cannot_match(world):
    for person in (world.metro, world.other_planner):
        with pytest.raises(NotAllowed):
            matches.confirm(person, world.route, "Staines", ["STAINES"])
