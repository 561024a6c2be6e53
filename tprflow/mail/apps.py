from importlib import import_module

from django.apps import AppConfig


class MailConfig(AppConfig):
    name = "tprflow.mail"

    def ready(self) -> None:
        for module in ("outbox", "digest"):  # they register job handlers
            import_module(f"{self.name}.{module}")
