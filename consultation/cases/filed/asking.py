"""All that a step asks: its table's questions, its procedure's own, and the engine's."""

from consultation.cases import steps
from consultation.cases.filed import deciding, rules
from consultation.cases.models import Case, Consultee
from consultation.procedures.questions import Kind, Question
from consultation.procedures.table import NEW, Party, Procedure, Step
from rulebook.models import Route
from tprflow import wording
from tprflow.accounts.models import Organisation, User
from tprflow.errors import NotAllowed


def opening(user: User, procedure: Procedure) -> Step:
    """The step by which this person starts such a case."""
    first = [step for step in procedure.steps if NEW in step.during]
    for step in first:
        if step.who.value == user.role:
            return step
    who = " or ".join(f"{'a' if step.who is Party.PLANNER else 'an'} {step.who}" for step in first)
    raise NotAllowed(f"Only {who} can {first[0].phrase}.")


def to_open(user: User, procedure: Procedure) -> list[Question]:
    step = opening(user, procedure)
    routes = user.routes.all() if user.is_planner else Route.objects.all()
    own = list(user.organisation.routes.all() if user.is_operator else routes)
    route = Question(
        "route",
        "Route",
        Kind.CHOICE,
        choices={str(one.pk): one.name for one in routes},
        initial=str(own[0].pk) if len(own) == 1 else None,
        is_shown=False,
    )
    asked = [route, *procedure.forms[step.action].questions]
    if step.consults:
        asked.append(_operators(user.organisation, own[0] if len(own) == 1 else None))
    return asked


def to_take(user: User, case: Case, action: str) -> list[Question]:
    step = steps.row_for(user, case, action)
    asked = [*rules.questions(case, action), *case.procedure.forms[action].questions]
    if deciding.answers_objections(step):
        asked += deciding.questions(case)
    if starts_round(case, step) and action != "decide":  # a decision goes to all those notified
        asked.append(rules.adjusted(case, _operators(case.organisation, case.route)))
    return asked


def starts_round(case: Case, step: Step) -> bool:
    if not (step.consults and step.leads_to and step.leads_to.limit):
        return False
    held = Consultee.objects.filter(deadline__limit_key=step.leads_to.limit.key)
    return not held.filter(round__case=case.pk or 0).exists()


def _operators(proposer: Organisation, route: Route | None) -> Question:
    others = Organisation.operators().exclude(pk=proposer.pk)
    routes = {one: wording.listing(one.routes.all()) for one in others.prefetch_related("routes")}
    return Question(
        "operators",
        "Operators to ask",
        Kind.SEVERAL,
        choices={str(one.pk): f"{one} ({on})" if on else one.name for one, on in routes.items()},
        initial=[str(one.pk) for one in others.filter(routes=route)] if route else [],
        is_shown=False,
    )
