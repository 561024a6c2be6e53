from tests.consultation.api.calling import Api


def test_a_deadline_is_listed_only_for_those_who_can_see_its_case(world):
    world.submitted(author=world.metro)
    readers = (world.metro, world.other_planner, world.freight)
    steps = [[one["step"] for one in Api(person).items("deadlines")] for person in readers]
    assert steps == [["notify"], ["notify"], []]
