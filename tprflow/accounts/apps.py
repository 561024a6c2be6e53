from django.apps import AppConfig
from django.conf import settings
from django.db.models.signals import pre_save


class AccountsConfig(AppConfig):
    name = "tprflow.accounts"

    def ready(self) -> None:
        from tprflow.accounts import access

        pre_save.connect(access.end_on_change, settings.AUTH_USER_MODEL)
