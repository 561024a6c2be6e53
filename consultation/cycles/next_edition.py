"""Which edition a route issues next in its cycle, what would be in it, and proposing for it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.db import transaction

from consultation.cases.models import Case, Cycle
from consultation.cases.workflow import steps
from consultation.cycles import checklist, contents, draft_rules, final_rules
from consultation.procedures.cycle import AFTER_DRAFT, BEFORE_DRAFT, PROPOSING, ROUTE_CYCLE
from consultation.publishing.commentary import Length
from consultation.publishing.items import Item
from proposals import drafts
from proposals.models import Proposal
from rulebook.models import Edition
from tprflow.accounts.models import User
from tprflow.audit.log import digest
from tprflow.errors import Stale

# Which edition a route issues next in its cycle, and what would be in it.


@dataclass(frozen=True)
class Checks:
    """`is_blocked` is never so for Draft Rules: a proposal that clashes can be left out."""

    found: list[checklist.Check]
    incomplete: list[checklist.Check]  # those that could not run on everything
    passed: list[checklist.Check]
    is_blocked: bool


def is_before_draft(revision: Case) -> bool:
    return revision.stage in BEFORE_DRAFT


def items(revision: Case) -> list[Item]:
    if is_before_draft(revision):
        return draft_rules.items(revision, None)
    return final_rules.items(revision)


def checks(revision: Case, included: Sequence[Item]) -> Checks:
    is_draft = is_before_draft(revision)
    every = (checklist.before_draft if is_draft else checklist.before_final)(revision, included)
    every += _early(revision)
    found = sorted((one for one in every if one.findings), key=lambda one: not one.blocks)
    is_blocked = not is_draft and any(one.blocks for one in found)
    passed = [one for one in every if not (one.findings or one.unchecked)]
    return Checks(found, [one for one in every if one.unchecked], passed, is_blocked)


def _early(revision: Case) -> list[checklist.Check]:
    """Draft Rules can be issued before D-60, but that cuts short the time to propose for them."""
    running = revision.last_running() if revision.stage == PROPOSING else None
    if running is None:
        return []
    finding = (f"{revision}, until {running}", revision.get_absolute_url())
    return [checklist.Check("Consultation on changes has not ended", False, [finding])]


def require_next(user: User, revision: Case, *, is_draft: bool) -> None:
    """The route's planners can read the checklist too."""
    if not user.is_admin:
        revision.route.require_planner(user, "see this checklist, apart from an admin")
    if revision.stage not in (BEFORE_DRAFT if is_draft else AFTER_DRAFT):
        raise Stale(f"That is not the next edition. The stage is “{revision.stage.title}”.")


def ready_for_draft(user: User, cycle: Cycle) -> list[Case]:
    if not user.is_admin:  # the step table would say so too, at two queries a route
        return []
    revisions = Case.objects.filter(procedure_key=ROUTE_CYCLE.key, timetable=cycle.timetable)
    ordered = revisions.select_related("route").order_by("route__name")
    return [one for one in ordered if not steps.why_not(user, one, "draft")]


def state_of(drafts: Mapping[Case, Sequence[Item]]) -> str:
    return digest([[item.change.pk, item.state] for draft in drafts.values() for item in draft])


@transaction.atomic
def issue_drafts(
    actor: User, cycle: Cycle, chosen: Sequence[Case], *, form: Length, seen: str
) -> list[Edition]:
    if seen != state_of({one: items(one) for one in ready_for_draft(actor, cycle)}):
        raise Stale("The proposals have changed since you opened this page. Check them again.")
    return draft_rules.issue_all(actor, chosen, form=form)


# Starting a proposal for a timetable's cycle.


def is_open_to(user: User, revision: Case) -> bool:
    is_final = contents.edition(revision, Edition.Kind.FINAL) is not None
    return drafts.may_propose(user, revision.route) and not is_final


@transaction.atomic
def start_proposal(actor: User, revision: Case) -> Proposal:
    """A draft that is planned for the day the timetable changes."""
    proposal = drafts.start(actor, revision.route, revision.timetable)
    drafts.describe(actor, proposal, planned_date=revision.timetable.cycle.change_date)
    return proposal
