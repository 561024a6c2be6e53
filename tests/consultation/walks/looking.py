"""People look at their pages during a walk. That must work, and must store nothing."""

from consultation.home import tasks
from consultation.procedures.table import Party
from tests.forms import words


def look(walk, case):
    person = walk.pick(walk.everyone)
    client = walk.world.client(person)
    walk.note(f"{person.name}: look at {case} ({case.procedure_key}, {case.stage_key})")
    walk.check()  # signing in is stored
    page = client.get(case.get_absolute_url(), follow=True)
    assert page.status_code in ((200, 403, 404) if person.is_operator else (200,)), words(page)
    for task in walk.some(tasks.for_person(person), 2):
        walk.note(f"{person.name}: open the task “{task.what}”, {task.url}")
        page = client.get(task.url, follow=True)
        assert page.status_code == 200, words(page)
    walk.check_no_trace(but=["django_session"])
    _require_a_task(walk, case)


def _require_a_task(walk, case):
    """Whoever a case waits for is told so on their first page."""
    people = {
        Party.PLANNER: walk.planners,
        Party.ADMIN: [walk.world.admin],
        Party.PROPOSER: walk.people_of([case.organisation_id]),
    }
    for person in people.get(case.stage.waits_for, [])[:1]:
        listed = [task.about for task in tasks.for_person(person)]
        assert any(str(case) in about for about in listed), f"{person.name} has no task: {listed}"
