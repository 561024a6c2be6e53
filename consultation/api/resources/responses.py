"""Responding to a notice or to the Draft Rules."""

from typing import Annotated, Literal

from ninja import Router
from pydantic import Field

from consultation.api import lookups
from consultation.api.errors import invalid, renaming
from consultation.api.resources.positions import ResponseOut
from consultation.api.values import FileIds, Flag, Id, In, Seconds, Text
from consultation.cases.models import Case
from consultation.cases.services import responses
from consultation.cycles import representations
from proposals.drafts import MAX_CHANGES
from tprflow import clock
from tprflow.errors import Refused
from tprflow.web.request import Request

router = Router()


class StanceIn(In):
    verdict: Literal["agree", "counter", "investigate"]
    reasons: Text = ""
    """Needed unless you agree."""
    counter_s: Seconds | None = None
    """The value that you propose instead."""

    def stance(self) -> responses.Stance:
        return responses.Stance(self.verdict, self.reasons, self.counter_s)


class ExceptionIn(StanceIn):
    change: Id


class ResponseIn(StanceIn):
    """One stance on every change, and any exceptions to it."""

    revision: Id
    """The revision that you are answering. If a later one has been notified, this is `stale`."""
    exceptions: Annotated[list[ExceptionIn], Field(max_length=MAX_CHANGES)] = []
    is_confidential: Flag | None = None
    """Other operators then see your verdicts only. Leave it out to keep your last choice."""
    files: FileIds = []


class RepresentationIn(In):
    """Name a `proposal` and its `change`, or else a `rule` that the Draft Rules left alone."""

    proposal: Id | None = None
    change: Id | None = None
    rule: Id | None = None
    verdict: Literal["agree", "counter", "object"]
    reasons: Text = ""
    counter_s: Seconds | None = None


class RepresentationsIn(In):
    positions: Annotated[list[RepresentationIn], Field(max_length=MAX_CHANGES)] = []
    agree_to_the_rest: Flag = False
    is_confidential: Flag | None = None
    """Other operators then see your verdicts only. Leave it out to keep your last choice.
    Sent as true by itself, it makes all that you have said on these Draft Rules confidential."""
    files: FileIds = []


@router.post("/proposals/{int:id}/respond", response=ResponseOut, summary="Respond to a proposal")
def respond_to_proposal(request: Request, id: int, body: ResponseIn) -> ResponseOut:
    """For an operator that was notified. A late response is recorded, and marked late."""
    user, case = request.user, lookups.case(request.user, id)
    revision = case.proposed.revisions_for(user).filter(number=body.revision).first()
    if revision is None:
        raise invalid(f"{case} has no revision {body.revision}.", "revision")
    exceptions = lookups.keyed(body.exceptions, "change", "exceptions")
    reply = responses.Reply(
        body.stance(),
        {number: one.stance() for number, one in exceptions.items()},
        body.is_confidential,
        lookups.files(user, body.files),
    )
    # Only the revision can be out of date: a program supersedes its own response on purpose.
    seen = f"{revision.pk}:{responses.state_of(case, user.organisation).partition(':')[2]}"
    with renaming(_names("exceptions", dict(enumerate(exceptions)))):
        return ResponseOut.of(responses.respond(user, case, reply, seen=seen), user)


@router.post("/editions/{int:id}/respond", response=ResponseOut, summary="Respond to Draft Rules")
def respond_to_edition(request: Request, id: int, body: RepresentationsIn) -> ResponseOut:
    """For an operator. It can be sent in parts: what you leave out stays as you last said."""
    user, edition = request.user, lookups.edition(id)
    revision = Case.objects.filter(rounds__edition=edition).first()
    if revision is None:
        raise Refused(f"{edition} was not issued here as Draft Rules.")
    drafted: dict[tuple, int] = {
        (one.change.revision.proposal_id, one.change.number, None): one.change_id
        for one in representations.open_changes(revision)
    }
    changes, entries, places = {}, {}, {}
    for at, one in enumerate(body.positions):
        stance = responses.Stance(one.verdict, one.reasons, one.counter_s)
        if change_id := drafted.get((one.proposal or 0, one.change or 0, one.rule)):
            changes[change_id], places[at] = stance, change_id
        elif one.rule and not (one.proposal or one.change):
            with renaming({"": "rule"}, within=f"positions.{at}"):
                representations.unchanged_entry(revision, one.rule)
                entries[one.rule] = responses.checked(None, stance, "")
        else:
            raise invalid("Name a change in these Draft Rules, or a rule.", f"positions.{at}")
        if len(changes) + len(entries) <= at:
            raise invalid("This is in the list twice.", f"positions.{at}")
    submission = representations.Submission(changes, entries, body.agree_to_the_rest)
    files = lookups.files(user, body.files)
    source = responses.Source(clock.now(), "", body.is_confidential, files)
    with renaming(_names("positions", places)):
        return ResponseOut.of(representations.respond(user, revision, submission, source), user)


def _names(field: str, keys: dict[int, int]) -> dict[str, str]:
    parts = ("verdict", "reasons", "counter_s")
    return {f"{part}_{key}": f"{field}.{at}.{part}" for at, key in keys.items() for part in parts}
