from django import template

from consultation.cases.models import Case
from consultation.cases.services import evidence
from proposals.models import Revision
from tprflow.accounts.models import User

register = template.Library()


@register.filter
def may_add_to(user: User, case: Case) -> bool:
    return evidence.why_not_add(user, case) is None


@register.filter
def may_assure(user: User, revision: Revision) -> bool:
    return evidence.why_not_assess(user, revision) is None
