"""Requests made up from the OpenAPI document, well formed and not, never meet a server error.

The suite's run is short and seeded. For a hard one: `FUZZ_EXAMPLES=50 pytest` this file.
"""

import os
from collections import Counter
from pprint import pformat
from random import Random

import pytest
import schemathesis
from django.core import signals
from django.core.handlers.wsgi import WSGIHandler
from django.db import close_old_connections, transaction
from hypothesis import HealthCheck, Phase, given, settings
from schemathesis import GenerationMode, checks
from schemathesis.errors import FailureGroup

from consultation.api import v1
from consultation.cases.models import Appeal
from consultation.cases.services import appeals, submissions
from consultation.tovr.models import Tovr
from proposals.methodology.calculators import CALCULATORS
from proposals.models import Proposal
from rulebook.models import Edition, Entry
from rulebook.review import uploads
from tests.consultation.api.calling import Api
from tests.world import SAMPLE_PAGE
from tprflow.accounts.models import Organisation
from tprflow.files.models import StoredFile

HARD = int(os.environ.get("FUZZ_EXAMPLES", "0"))
SETTINGS = settings(
    max_examples=HARD or 2,
    derandomize=not HARD,
    database=None,
    deadline=None,
    phases=[Phase.generate],
    suppress_health_check=list(HealthCheck),
)


@pytest.fixture
def application():
    """The real one, except that it leaves the test's connection open."""
    for signal in (signals.request_started, signals.request_finished):
        signal.disconnect(close_old_connections)
    yield WSGIHandler()
    for signal in (signals.request_started, signals.request_finished):
        signal.connect(close_old_connections)


@pytest.fixture
def real(world, cycling, tovrs):
    """Something at every stage, and the values that name it, by field and by address."""
    for at, option in enumerate(("tovr-1", "tovr-2", "tovr-3a")):
        tovrs.submit(option, is_a4c=option == "tovr-3a", headcode=f"6L5{at}")
    tovrs.awaiting_decision()
    cycling.propose(author=world.metro)
    cycling.issue_draft()
    for author in (world.planner, world.metro):
        world.draft(author=author)
    submissions.submit(world.metro, world.draft(author=world.metro))
    world.submitted()
    world.respond(world.submitted(operators=[world.metro.organisation]), world.metro)
    decided = world.accepted()
    changes = decided.proposal.current.changes.all()
    appeals.lodge(world.freight, decided, changes=changes, grounds="No.")
    reading = uploads.start(world.admin, world.file(world.admin, "p.txt", SAMPLE_PAGE.read_bytes()))
    for person in (world.planner, world.metro):
        world.file(person)
    named = {
        Proposal: "proposals proposal",
        Edition: "editions edition based_on",
        Entry: "rules rule",
        Appeal: "appeals",
        StoredFile: "files file",
        Organisation: "organisation operators parties requested_by",
    }
    found = {
        name: list(model.objects.values_list("pk", flat=True))
        for model, names in named.items()
        for name in names.split()
    }
    found |= {name: [1] for name in ("number", "revision", "change", "changes")}
    found |= {name: [0, 30, 180, -30] for name in ("planning_s", "counter_s", "current_s")}
    found["tovrs"] = list(Tovr.objects.values_list("case", flat=True))
    found |= {"route": ["wessex"], "headcode": ["6L45"], "timing_load": ["158//90"]}
    found |= {name: ["2022-11-01"] for name in ("starts_on", "ends_on", "in_force_on")}
    found["place"] = ["Ashby", "Brook Jn", "COLE"]
    return found | {"imports": [reading.pk], "slug": list(CALCULATORS), "criteria": ["c"]}


def aimed(value, name, real, random):
    """Made-up ids would all stop at the door, so most are swapped for real ones."""
    if isinstance(value, dict):
        return {key: aimed(inner, key, real, random) for key, inner in value.items()}
    if isinstance(value, list):
        return [aimed(inner, name, real, random) for inner in value]
    return random.choice(real[name]) if name in real and random.random() < 0.9 else value


def test_no_request_meets_a_server_error_or_an_answer_that_is_not_as_described(
    world, real, application
):
    checks.load_all_checks()
    wanted = checks.CHECKS.get_by_names(["not_a_server_error", "response_schema_conformance"])
    schema = schemathesis.openapi.from_dict(v1.document())
    callers = [Api(person) for person in (world.admin, world.planner, world.metro)]
    callers += [Api(world.freight)] * bool(HARD)
    statuses, failures, random = Counter(), {}, Random(None if HARD else 1)

    def send(case):
        collection = case.path.split("/")[3]
        case.path_parameters = {
            name: aimed(value, collection if name == "id" else name, real, random)
            for name, value in case.path_parameters.items()
        }
        case.body = aimed(case.body, "", real, random)
        for caller in callers:
            with transaction.atomic():
                response = case.call(app=application, headers=caller.headers)
                transaction.set_rollback(True)
            try:
                case.validate_response(response, checks=wanted)
            except FailureGroup as group:
                failures.setdefault(case.operation.label, (group.exceptions, case.body))
            statuses[response.status_code] += 1

    for operation in (found.ok() for found in schema.get_all_operations()):
        for mode in GenerationMode if HARD else [GenerationMode.POSITIVE]:
            cases = operation.as_strategy(generation_mode=mode)
            SETTINGS(given(cases)(send))()
    print(dict(statuses))
    assert not failures, pformat(failures)
    assert {200, 201, 403, 404, 422} <= statuses.keys()
