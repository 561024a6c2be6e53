"""The authentication backend. Stored sessions hold its path, so moving it signs people out."""

from django.contrib.auth.backends import ModelBackend

from tprflow.accounts.models import User


class Backend(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        """Every page shows the person's organisation, so it is read with them."""
        active = User.objects.filter(is_active=True).select_related("organisation")
        return active.filter(pk=user_id).first()
