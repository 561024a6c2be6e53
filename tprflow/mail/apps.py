from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_save


class MailConfig(AppConfig):
    name = "tprflow.mail"

    def ready(self) -> None:
        import_module(f"{self.name}.digest")  # registers its job handler
        delivery = import_module(f"{self.name}.delivery")
        for account in ("accounts.User", "accounts.Organisation"):
            post_save.connect(delivery.follow_account, sender=account)
