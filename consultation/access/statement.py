"""The Engineering Access Statement's own rule: shorter limits in an emergency (3.4.3)."""

from consultation.cases.requests import rules
from consultation.cases.requests.rules import Act
from consultation.cases.services import notices
from consultation.procedures.access_statement import ACCESS_STATEMENT
from consultation.procedures.change import APPEAL, DECIDE, RESPOND


@rules.on([ACCESS_STATEMENT], "propose", "notify")
def _shorten(act: Act) -> None:
    given = {limit.key: act.answers[f"{limit.key}_days"] for limit in (RESPOND, DECIDE, APPEAL)}
    shortened = {key: days for key, days in given.items() if days is not None}
    notices.check_emergency(act.case, shortened, act.answers["emergency"])
    act.case.shortened = shortened
