from rulebook.network import matches
from tests.forms import send, words
from tests.rulebook.network.files import GEOGRAPHY, load, loc


def test_only_a_name_that_one_place_has_is_offered(world):
    load(world, GEOGRAPHY)
    found = matches.namesakes_among(
        ["Brook Junction", "Dale", "Ashby West", "COLE SAINT MARY", "?"]
    )
    assert found == {"Brook Junction": "BROOK", "COLE SAINT MARY": "COLE"}


def test_the_ticked_locations_are_matched_at_once(world):
    first, second, *_ = matches.locations_of(world.route)
    load(world, loc("FIRST", first) + loc("SECOND", second))
    client, listing = world.client(world.planner), "/network/locations/wessex/"
    assert "Match 2 locations by name" in words(client.get(listing))

    stale = send(client, f"{listing}same-names/", matches=f"{first} [OTHER]")
    assert "has changed since you opened this page" in words(stale)
    done = send(client, f"{listing}same-names/", matches=f"{first} [FIRST]")
    assert "Match 1 location by name" in words(done)
    assert matches.confirmed(world.route, [first, second]) == {first: ["FIRST"]}
    assert world.client(world.other_planner).get(f"{listing}same-names/").status_code == 403
