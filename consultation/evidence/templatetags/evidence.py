from django import template

from consultation.cases.models import Case
from consultation.evidence import adding, assuring
from proposals.models import Revision
from tprflow.accounts.models import User

register = template.Library()


@register.filter
def may_add_to(user: User, case: Case) -> bool:
    return adding.why_not(user, case) is None


@register.filter
def may_assure(user: User, revision: Revision) -> bool:
    return assuring.why_not(user, revision) is None
