"""Taking a TOVR through its option, and responding on its SRTs."""

from typing import Literal

from ninja import Router

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.resources import tovrs
from consultation.api.resources.decisions import Answers, Criteria
from consultation.api.resources.positions import ResponseOut
from consultation.api.resources.tovr_requests import RunningTimes, values_for
from consultation.api.resources.tovrs import TovrOut
from consultation.api.values import FileIds, Flag, Ids, In, Line, Seen, Text
from consultation.cases.requests import questions
from consultation.cases.requests.services import take_step
from consultation.cases.services import responses
from consultation.cases.workflow import steps
from tprflow.web.request import Request

router = Router()


class TovrStepIn(In):
    """Each action takes only the fields that name it."""

    action: Literal[
        "propose",
        "ask",
        "calculate",
        "pass",
        "fail",
        "pause",
        "decide",
        "inform",
        "bplan",
        "answer",
        "update",
        "withdraw",
    ]
    """`propose`, `ask` and `withdraw` are the operator's. The rest are a planner's."""
    running_times: RunningTimes = []
    """`propose`, `calculate`, `decide`."""
    basis: Text = ""
    """`propose`, `calculate`."""
    departure: Text = ""
    """`propose`, `calculate`."""
    operators: Ids = []
    """`pass`, `calculate`: those to consult."""
    result: Literal["accept", "amend", "reject"] | None = None
    """`decide`, `answer`."""
    conflict: Literal["train", "rules"] | None = None
    """`answer`: needed to modify or reject a TOVR whose stage is `deemed`."""
    reasons: Text = ""
    """`fail`, `pause`, `decide`, `answer`, `withdraw`."""
    criteria: Criteria = []
    """`decide`."""
    weighing: Text = ""
    """`decide`."""
    answers: Answers = []
    """`decide`: one for each operator that did not agree."""
    comments: Text = ""
    """`ask`, `pass`, `inform`."""
    reference: Line = ""
    """`bplan`."""
    changes: Text = ""
    """`update`: what changed in the schedule."""
    files: FileIds = []
    """`propose`, `calculate`, `fail`, `answer`."""
    seen_serial: Seen = None


class TovrResponseIn(In):
    verdict: Literal["agree", "counter"]
    reasons: Text = ""
    """Needed unless you agree. Say what you propose instead."""
    is_confidential: Flag | None = None
    """Other operators then see your verdicts only. Leave it out to keep your last choice."""
    files: FileIds = []


@tovrs.router.post("/tovrs/{int:id}/steps", response={201: TovrOut}, summary="Take a TOVR's step")
def take_tovr_step(request: Request, id: int, body: TovrStepIn) -> TovrOut:
    user = request.user
    case = lookups.addressed(tovrs.visible_to(user), "TOVR", pk=id)
    steps.require(user, case, body.action)
    missing = [one.key for one in case.tovr.missing.all()]
    values, names = values_for(body.running_times, missing)
    answers = lookups.keyed(body.answers, "organisation", "answers")
    asked = [one.key for one in questions.to_take(user, case, body.action)]
    names |= {key: "answers" for key in asked if key.startswith("answer_")}
    taken = {"action", "seen_serial", *(names.get(key, key).partition(".")[0] for key in asked)}
    if extra := [name for name, value in body if value and name not in taken]:
        raise invalid(f"“{body.action}” does not take this here.", extra[0])
    given = dict(body) | values | {f"answer_{pk}": one.text for pk, one in answers.items()}
    given |= {"files": lookups.files(user, body.files), "criteria": sorted(set(body.criteria))}
    with renaming(names):
        take_step(user, case, body.action, given, seen=lookups.seen(body.seen_serial))
    return TovrOut.of(tovrs.find(user, id), user)


@router.post("/tovrs/{int:id}/respond", response=ResponseOut, summary="Respond on a TOVR's SRTs")
def respond_to_tovr(request: Request, id: int, body: TovrResponseIn) -> ResponseOut:
    """For an operator that is consulted."""
    user, stance = request.user, responses.Stance(body.verdict, body.reasons)
    reply = responses.Reply(stance, {}, body.is_confidential, lookups.files(user, body.files))
    return ResponseOut.of(responses.respond(user, tovrs.find(user, id), reply), user)
