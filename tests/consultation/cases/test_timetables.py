"""A timetable is stored only once something belongs to it, since it then shows in lists."""

from rulebook.models import Timetable
from tests.consultation.request_steps import GROUNDS
from tests.forms import send, words
from tests.world import RESPONSES_CLOSE


def stored():
    return list(map(str, Timetable.objects.all()))


def test_a_decision_form_stores_only_the_timetable_that_is_chosen(world):
    case = world.submitted()
    world.move_past(RESPONSES_CLOSE, worker=False)
    world.work()
    planner = world.client(world.planner)
    page = planner.get(case.url_for("decide"))
    assert ("2023 Principal" in words(page), stored()) == (True, ["2022 Subsidiary"])
    answers = GROUNDS | {"result_1": "defer", "defer_to": "2023-subsidiary"}
    send(planner, case.url_for("decide"), page=page, **answers)
    assert str(case.decision.outcomes.get().carried_to.timetable) == "2023 Subsidiary"
    assert stored() == ["2022 Subsidiary", "2023 Subsidiary"]


def test_a_calendar_of_weeks_stores_its_timetable_only_when_it_is_issued(world):
    admin, url = world.client(world.admin), "/requests/weeks/2023-principal"
    assert f"{url}/" in admin.get("/requests/weeks/", follow=True).text
    assert "Not yet issued" in words(admin.get(f"{url}/"))
    assert "2022-12-10" in admin.get(f"{url}.csv").text
    assert (admin.get("/requests/weeks/2023-other/").status_code, len(stored())) == (404, 1)
    assert "Issued to the operators" in words(admin.post(f"{url}/issue/", follow=True))
    assert stored() == ["2022 Subsidiary", "2023 Principal"]
