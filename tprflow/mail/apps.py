from importlib import import_module

from django.apps import AppConfig


class MailConfig(AppConfig):
    name = "tprflow.mail"

    def ready(self) -> None:
        import_module("tprflow.mail.outbox")  # registers its job handler
