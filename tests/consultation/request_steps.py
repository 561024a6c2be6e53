"""Shorthand for cases with no proposal."""

from consultation.cases.requests.services import take_step
from consultation.home import tasks
from tprflow.wording import LONDON

GROUNDS = {"reasons": "The evidence is clear.", "criteria": ["c"], "weighing": "Performance first."}


def take(person, case, action, **answers):
    return take_step(person, case, action, answers)


def organisations(*people):
    return [person.organisation for person in people]


def state(case):
    """Its stage, and when its last running deadline ends."""
    case.refresh_from_db()
    deadline = case.deadlines.running().last()
    return case.stage_key, deadline and f"{deadline.due_at.astimezone(LONDON):%Y-%m-%d %H:%M}"


def to_do(person):
    return [task.what for task in tasks.for_person(person)]
