from django.apps import AppConfig


class ApiConfig(AppConfig):
    name = "consultation.api"

    def ready(self) -> None:
        from consultation.api import tokens
        from tprflow.accounts import access

        access.ended.connect(tokens.end_with_access)
