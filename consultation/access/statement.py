"""The rules of a change to the Engineering Access Statement."""

from consultation.cases.kinds import PendingFiling, RequestKind
from consultation.cases.services import notices
from consultation.procedures.change import APPEAL, DECIDE, RESPOND


class AccessStatementKind(RequestKind):
    """In an emergency, the notice can shorten the limits (3.4.3)."""

    def apply(self, pending: PendingFiling) -> None:
        if pending.action in ("propose", "notify"):
            answers = pending.answers
            given = {one.key: answers[f"{one.key}_days"] for one in (RESPOND, DECIDE, APPEAL)}
            shortened = {key: days for key, days in given.items() if days is not None}
            notices.check_emergency(self.case, shortened, answers["emergency"])
            self.case.shortened = shortened
