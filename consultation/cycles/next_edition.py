"""Which edition a route issues next in its cycle, and what would be in it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.db import transaction

from consultation.cases.models import Case, Cycle
from consultation.cases.workflow import steps
from consultation.cycles import checklist, contents, draft_rules, final_rules
from consultation.procedures.cycle import AFTER_DRAFT, BEFORE_DRAFT, PROPOSING
from consultation.publishing.amendments import PlannedAmendment
from consultation.publishing.commentary import Length
from proposals import drafts
from proposals.models import Proposal
from rulebook.models import Edition
from tprflow.accounts.models import User
from tprflow.audit.log import digest
from tprflow.errors import Stale


@dataclass(frozen=True)
class Checks:
    """The checklist as it is shown. Draft Rules are never blocked: a clash can be left out."""

    found: list[checklist.Check]
    incomplete: list[checklist.Check]  # those that could not run on everything
    passed: list[checklist.Check]
    is_blocked: bool


def is_before_draft(route_cycle: Case) -> bool:
    return route_cycle.stage in BEFORE_DRAFT


def planned_amendments(route_cycle: Case) -> list[PlannedAmendment]:
    if is_before_draft(route_cycle):
        return draft_rules.planned_amendments(route_cycle, None)
    return final_rules.planned_amendments(route_cycle)


def checks(route_cycle: Case, plan: Sequence[PlannedAmendment]) -> Checks:
    is_draft = is_before_draft(route_cycle)
    every = (checklist.before_draft if is_draft else checklist.before_final)(route_cycle, plan)
    every += _early(route_cycle)
    found = sorted((one for one in every if one.findings), key=lambda one: not one.blocks)
    is_blocked = not is_draft and any(one.blocks for one in found)
    passed = [one for one in every if not (one.findings or one.unchecked)]
    return Checks(found, [one for one in every if one.unchecked], passed, is_blocked)


def _early(route_cycle: Case) -> list[checklist.Check]:
    """Draft Rules can be issued before D-60, but that cuts short the time to propose for them."""
    running = route_cycle.last_running() if route_cycle.stage == PROPOSING else None
    if running is None:
        return []
    finding = (f"{route_cycle}, until {running}", route_cycle.get_absolute_url())
    return [checklist.Check("Consultation on changes has not ended", False, [finding])]


def require_next(user: User, route_cycle: Case, *, is_draft: bool) -> None:
    """Refuse unless this edition is next, and the person is an admin or the route's planner."""
    if not user.is_admin:
        route_cycle.route.require_planner(user, "see this checklist, apart from an admin")
    if route_cycle.stage not in (BEFORE_DRAFT if is_draft else AFTER_DRAFT):
        raise Stale(f"That is not the next edition. The stage is “{route_cycle.stage.title}”.")


def ready_for_draft(user: User, cycle: Cycle) -> list[Case]:
    if not user.is_admin:  # the step table would say so too, at two queries a route
        return []
    route_cycles = Case.objects.route_cycles().filter(timetable=cycle.timetable)
    ordered = route_cycles.select_related("route").order_by("route__name")
    return [one for one in ordered if not steps.why_not(user, one, "draft")]


def state_of(drafts: Mapping[Case, Sequence[PlannedAmendment]]) -> str:
    return digest([[one.change.pk, one.state] for plan in drafts.values() for one in plan])


@transaction.atomic
def issue_drafts(
    actor: User, cycle: Cycle, chosen: Sequence[Case], *, length: Length, seen: str
) -> list[Edition]:
    if seen != state_of({one: planned_amendments(one) for one in ready_for_draft(actor, cycle)}):
        raise Stale("The proposals have changed since you opened this page. Check them again.")
    return draft_rules.issue_all(actor, chosen, length=length)


def may_propose(user: User, route_cycle: Case) -> bool:
    is_final = contents.edition(route_cycle, Edition.Kind.FINAL) is not None
    return drafts.may_propose(user, route_cycle.route) and not is_final


@transaction.atomic
def start_proposal(actor: User, route_cycle: Case) -> Proposal:
    """Start a draft that is planned for the day on which the timetable changes."""
    proposal = drafts.start(actor, route_cycle.route, route_cycle.timetable)
    drafts.describe(actor, proposal, planned_date=route_cycle.timetable.cycle.change_date)
    return proposal
