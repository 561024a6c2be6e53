"""What a report covers."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db.models import Q

from consultation.cases.models import Case
from consultation.cases.models.case import CaseQuerySet
from rulebook.models import Route
from tprflow.accounts.models import User
from tprflow.errors import NotAllowed


@dataclass(frozen=True)
class Coverage:
    """Both dates are included. What is None sets no limit."""

    viewer: User
    route: Route | None = None
    start: date | None = None
    end: date | None = None

    def cases(self) -> CaseQuerySet:
        found = Case.objects.visible_to(self.viewer)
        return found.filter(route=self.route) if self.route else found

    def of(self, case: str) -> Q:
        """The rows whose case, at this path, is covered."""
        if self.viewer.is_operator or self.route:
            return Q((f"{case}__in", self.cases()))
        return Q()

    def dated(self, field: str) -> dict[str, Any]:
        limits = {f"{field}__date__gte": self.start, f"{field}__date__lte": self.end}
        return {lookup: day for lookup, day in limits.items() if day}


def require_manager(user: User) -> None:
    if user.is_operator:
        raise NotAllowed("Only a planner or an admin can read the report.")
