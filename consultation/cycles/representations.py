"""An operator's representations on the Draft Rules (D2.2.4), sent in any number of parts."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace

from django.db import transaction

from consultation.cases.models import Case, Position, Response, Verdict
from consultation.cases.services import confidentiality, responses
from consultation.cases.services.responses import NewPosition, Provenance
from consultation.cases.workflow import actions
from consultation.cycles import contents
from consultation.procedures.table import WITHDRAWN
from consultation.publishing.amendments import identity
from consultation.publishing.models import Amendment
from rulebook import editions
from rulebook.models import Edition, EntryVersion
from tprflow import arrival
from tprflow.accounts.models import Organisation, User
from tprflow.errors import Refused, Stale


@dataclass(frozen=True)
class NewRepresentations:
    """Positions by change id, and by the id of any entry that the Draft Rules left alone."""

    changes: Mapping[int, NewPosition] = field(default_factory=dict)
    entries: Mapping[int, NewPosition] = field(default_factory=dict)
    agree_to_the_rest: bool = False


def open_changes(route_cycle: Case) -> list[Amendment]:
    """Return the Draft Rules' amendments, apart from those of withdrawn proposals."""
    drafted = contents.drafted(route_cycle)
    return [one for one in drafted if one.change.revision.proposal.case.stage != WITHDRAWN]


def positions_of(route_cycle: Case, organisation: Organisation) -> dict[contents.Topic, Position]:
    """Return an operator's latest position on each topic of the Draft Rules."""
    said = Position.objects.filter(
        response__consultee__round__case=route_cycle, response__organisation=organisation
    ).select_related("change__revision", "unchanged", "response")
    ordered = said.order_by("response__received_at", "pk")
    return {contents.Representation(one, None).topic: one for one in ordered}


def state_of(route_cycle: Case, organisation: Organisation) -> str:
    own = Response.objects.filter(consultee__round__case=route_cycle, organisation=organisation)
    return str(own.count())


def unchanged_entry(route_cycle: Case, entry_id: int) -> EntryVersion:
    draft = contents.edition(route_cycle, Edition.Kind.DRAFT)
    version = editions.versions_in(draft).filter(entry=entry_id).first()
    if version is None:
        raise Refused("That rule is not in the Draft Rules.")
    if any(one.entry_id == entry_id for one in open_changes(route_cycle)):
        raise Refused("The Draft Rules change that rule, so answer it in the list of changes.")
    return version


@arrival.noted()
@transaction.atomic
def respond(
    actor: User,
    route_cycle: Case,
    given: NewRepresentations,
    source: Provenance,
    *,
    on_behalf_of: Organisation | None = None,
    seen: str | None = None,
) -> Response:
    """Only what differs from the operator's earlier answers is recorded.

    If the response is confidential, so are the earlier answers that it repeats or replaces. If
    `source.confidential` is None, it is confidential when an answer that it replaces was.
    """
    actions.begin(actor, route_cycle, "enter" if on_behalf_of else "respond")
    organisation = on_behalf_of or actor.organisation
    consultee = responses.consultee_for(route_cycle, organisation)
    if on_behalf_of:
        responses.require_provenance(consultee, source)
    else:
        received_at = arrival.against(consultee.deadline.due_at)
        source = Provenance(received_at, "", source.confidential, source.files)
    if seen is not None and seen != state_of(route_cycle, organisation):
        raise Stale(
            f"Another response from {organisation} has been recorded since you opened this page. "
            "Send yours again to supersede it."
        )
    before = positions_of(route_cycle, organisation)
    positions, replaced, repeated = [], [], []
    for position in _positions(route_cycle, given, before):
        earlier = before.get(contents.Representation(position, None).topic)
        if earlier is None or _differs(position, earlier, source.confidential):
            positions.append(position)
            replaced += [earlier] if earlier else []
        else:
            repeated.append(earlier)
    if given == NewRepresentations() and not source.files:
        repeated = list(before.values())
    if source.confidential is None:
        is_kept = any(one.response.confidential for one in replaced)
        if not positions:
            is_kept = confidentiality.last_chosen(route_cycle, organisation)
        source, repeated = replace(source, confidential=is_kept), []
    is_first_agreement = given.agree_to_the_rest and not consultee.responses.exists()
    hides_more = source.confidential and confidentiality.open_versions(consultee, repeated)
    if not (positions or source.files or is_first_agreement or hides_more):
        raise Refused(
            "There is nothing new here. Answer a change, agree to the rest or attach a file."
        )
    return responses.store(actor, route_cycle, consultee, positions, source, repeated=repeated)


def _differs(position: Position, earlier: Position, confidential: bool | None) -> bool:
    """To lift confidentiality an answer is recorded again, so that the first stays hidden."""
    is_opened = confidential is False and earlier.response.confidential
    return is_opened or _as_stated(position) != _as_stated(earlier)


def _positions(
    route_cycle: Case, given: NewRepresentations, before: Mapping[contents.Topic, Position]
) -> list[Position]:
    changes = {one.change_id: one.change for one in open_changes(route_cycle)}
    if given.changes.keys() - changes.keys():
        raise Stale("A change that you answered has been withdrawn. Check the list and send again.")
    positions = []
    for pk, change in changes.items():
        stated = given.changes.get(pk)
        if not stated and given.agree_to_the_rest and identity(change) not in before:
            stated = NewPosition(Verdict.AGREE)
        if stated:
            earlier = before.get(identity(change))
            is_unchanged = earlier is not None and _as_stated(earlier) == stated
            checked = stated if is_unchanged else responses.check_position(change, stated, f"_{pk}")
            positions.append(Position(change=change, **asdict(checked)))
    for entry_id, stated in given.entries.items():
        checked = responses.check_position(None, stated, "")
        version = unchanged_entry(route_cycle, entry_id)
        positions.append(Position(unchanged=version, **asdict(checked)))
    return positions


def _as_stated(position: Position) -> NewPosition:
    return NewPosition(position.verdict, position.reasons, position.counter_s)
