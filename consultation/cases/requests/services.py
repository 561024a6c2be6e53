"""Opening a request and taking its steps. Each stores a filing and tells those concerned."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.conf import settings
from django.db import transaction

from consultation.cases import visibility
from consultation.cases.dates import timetables
from consultation.cases.digests import statement_digest
from consultation.cases.display import timeline
from consultation.cases.kinds import PendingFiling, request_kind
from consultation.cases.models import Case, Filing, Round
from consultation.cases.requests import objections, questions
from consultation.cases.services import appeals, decisions, notices
from consultation.cases.workflow import actions, deadlines, expiry, parties, rounds, steps
from consultation.procedures.questions import Question
from consultation.procedures.table import WITHDRAWN, Party, Procedure, Step
from rulebook import routes
from rulebook.models import Route
from tprflow import clock, wording
from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import digest, record
from tprflow.errors import Refused, require


@transaction.atomic
def open_request(
    actor: User,
    procedure: Procedure,
    given: Mapping[str, Any],
    *,
    also: Sequence[Question] = (),
    follows: Case | None = None,
) -> Case:
    """`given` answers `questions.to_open`, and any questions that the caller has `also` asked."""
    step = questions.opening(actor, procedure)
    asked = [*questions.to_open(actor, procedure), *also]
    answers = questions.checked(asked, given)
    route = Route.objects.get(pk=answers["route"])
    routes.lock(route)
    if follows:
        actions.begin(actor, follows, "resubmit")
    starts_on = answers.get("starts_on")
    if starts_on and starts_on < clock.today():
        raise Refused(f"{wording.day(starts_on)} has passed.", field="starts_on")
    serial = route.cases.filter(number__startswith=f"{procedure.series}-").count() + 1
    case = Case.objects.create(
        number=f"{procedure.series}-{route.series}-{serial:04}",
        name=answers.get("title", procedure.title),
        organisation=actor.organisation,
        route=route,
        timetable=timetables.running_on(starts_on or clock.today()).stored(),
        procedure_key=procedure.key,
        needed_by=starts_on,
        follows=follows,
    )
    _record_step(
        case, step, PendingFiling(actor, step.action, answers, questions.facts(asked, answers))
    )
    if follows:
        steps.take(actor, follows, "resubmit")
        steps.await_panel(actor, follows)
        record(actor, "case.resubmitted", follows, f"Resubmitted as {case}.")
    return case


@transaction.atomic
def take_step(
    actor: User, case: Case, action: str, given: Mapping[str, Any], *, seen: str | None = None
) -> Filing:
    """`given` answers `questions.to_take`."""
    request_kind(case).lock(action)
    actions.begin(actor, case, action, seen=seen)
    if refusal := why_not_yet(actor, case, action):
        raise refusal
    asked = questions.to_take(actor, case, action)
    answers = questions.checked(asked, given)
    step = steps.row_for(actor, case, action, answers.get("result", ""))
    return _record_step(
        case, step, PendingFiling(actor, action, answers, questions.facts(asked, answers))
    )


def why_not_yet(user: User, case: Case, action: str) -> Refused | None:
    """What stands in the way of a step that the table allows."""
    if action not in case.procedure.forms:
        return Refused(f"That step of {case} has a page of its own.")
    step = steps.row_for(user, case, action)
    if step.leads_to == WITHDRAWN:
        if not settings.ALLOW_WITHDRAWAL and case.rounds.exists():
            return Refused("On this installation a case cannot be withdrawn once it is notified.")
    elif step.who is Party.PLANNER and step.leads_to not in (None, case.stage):
        consultees = rounds.consultees(rounds.live(case))
        if refusal := decisions.why_not_yet(case, consultees):
            return refusal
    reason = request_kind(case).why_not_yet(action)
    return Refused(reason) if reason else None


def _record_step(case: Case, step: Step, pending: PendingFiling) -> Filing:
    actor, procedure = pending.actor, case.procedure
    form, starts_round = procedure.forms[pending.action], questions.starts_round(case, step)
    pending.files = list(pending.answers.get("files", ()))
    if procedure.is_private and not form.is_shared:
        pending.private_to = case.organisation
    _check_amendment(pending)
    request_kind(case).apply(pending)
    case.is_consulted = case.is_consulted or starts_round
    case.is_public = case.is_public or (starts_round and not procedure.is_private)
    reopens = step.consults and not starts_round
    steps.follow_row(actor, case, step, met=step.leads_to != WITHDRAWN and not reopens)
    steps.await_panel(actor, case)
    appeals_close_at = deadlines.term(case, step.appeal).count.due if step.appeal else None
    if appeals_close_at:
        pending.facts.append(("Last time to appeal", wording.when(appeals_close_at)))
    filing = Filing.objects.create(
        case=case,
        action=pending.action,
        title=form.done,
        answers=questions.stored(pending.answers),
        facts=pending.facts,
        organisation=pending.private_to or actor.organisation,
        confidential=pending.private_to is not None,
        entered_by=actor,
        entered_at=clock.now(),
        appeals_close_at=appeals_close_at,
        round=Round.objects.create(case=case, sent_by=actor, sent_at=clock.now())
        if starts_round
        else None,
    )
    filing.files.set(pending.files)
    if objections.are_answered_by(step):
        _record_decision(case, pending)
        objections.record_answers(case, pending.answers)
    sealed = statement_digest(filing, pending.files)
    replies = {key: text for key, text in pending.answers.items() if key.startswith("answer_")}
    record(
        actor, f"step.{pending.action}", case, f"{filing}.", digest=sealed, answered=digest(replies)
    )
    case.kind.after_step(actor, pending.action)
    _tell(pending, filing)
    if step.leads_to == WITHDRAWN and filing.confidential and not hasattr(case, "decision"):
        others = [one for one in parties.notified(case) if one != case.organisation]
        parties.tell(others, "ended", case)
    expiry.catch_up(case)  # a limit with a fixed date can be overdue from the start
    return filing


def _check_amendment(pending: PendingFiling) -> None:
    if "amendment" not in pending.answers:
        return
    if pending.answers["result"] == "amend":
        require(pending.answers["amendment"], "Say how it is amended.", field="amendment")
        pending.facts.append(("Note", "It was not consulted on in this form."))
    elif pending.answers["amendment"]:
        raise Refused("Choose “Amended”, or clear the amendment.", field="result")


def _record_decision(case: Case, pending: PendingFiling) -> None:
    answers = pending.answers
    if pending.action == "decide":
        case.decision = decisions.write(
            pending.actor,
            case,
            result=answers["result"],
            reasons=answers["reasons"],
            criteria=answers["criteria"],
            weighing=answers["weighing"],
        )
    case.decision.appeal_deadline = case.deadlines.running().filter(limit_key="appeal").first()
    case.decision.save()


def _tell(pending: PendingFiling, filing: Filing) -> None:
    case, asked = filing.case, []
    replies = {} if filing.confidential else objections.issue_answers(filing)
    if filing.round:
        asked = list(Organisation.objects.filter(pk__in=pending.answers.get("operators", ())))
        asked = asked or [one for one in parties.notified(case) if one != case.organisation]
        notices.consult(pending.actor, case, filing.round, asked, notices.term_for(case))
    context: dict[str, Any] = {"filing": filing, "what_next": timeline.what_next(case)}
    parties.tell(parties.planners(case), "filed", case, is_party=True, **context)
    for operator in dict.fromkeys(parties.notified(case)):
        own = replies.get(operator.pk, [])
        if (own or operator not in asked) and visibility.can_read(operator, filing):
            parties.tell(
                [operator],
                "filed",
                case,
                is_party=case.is_public or operator == case.organisation,
                answers=own,
                barred=case.is_public and appeals.forfeited(case, operator),
                **context,
            )
