from django.apps import AppConfig
from django.conf import settings
from django.db.models.signals import post_save


class ApiConfig(AppConfig):
    name = "consultation.api"

    def ready(self) -> None:
        from consultation.api import tokens

        post_save.connect(tokens.end_with_account, settings.AUTH_USER_MODEL)
