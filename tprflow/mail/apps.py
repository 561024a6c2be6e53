from django.apps import AppConfig
from django.db.models.signals import post_save


class MailConfig(AppConfig):
    name = "tprflow.mail"

    def ready(self) -> None:
        # Importing these registers their job handlers.
        from tprflow.mail import delivery, digest  # noqa: F401

        for account in ("accounts.User", "accounts.Organisation"):
            post_save.connect(delivery.follow_account, sender=account)
