"""Django's sessions and password check, with the two queries of every request made cheap."""

from datetime import datetime
from typing import Any

from django.contrib.auth import BACKEND_SESSION_KEY
from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from tprflow.accounts.models import User
from tprflow.compiled import compiled


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        stored = _live.first(self.session_key, timezone.now())
        if stored is None:
            self._session_key = None  # so that a key which a visitor made up is never stored
            return {}
        data = self.decode(stored)
        if BACKEND_SESSION_KEY in data:  # there is one, whatever name it had at sign-in
            data[BACKEND_SESSION_KEY] = f"{__name__}.Backend"
        return data


class Backend(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        return _active.first(user_id)


@compiled
def _live(key: str | None, now: datetime) -> QuerySet[Session, str]:
    found = Session.objects.filter(session_key=key, expire_date__gt=now)
    return found.values_list("session_data", flat=True)


@compiled
def _active(pk: int) -> QuerySet[User]:
    return User.objects.filter(pk=pk, is_active=True).select_related("organisation").order_by()
