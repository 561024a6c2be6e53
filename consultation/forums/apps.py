from importlib import import_module

from django.apps import AppConfig


class ForumsConfig(AppConfig):
    name = "consultation.forums"

    def ready(self) -> None:
        import_module(f"{self.name}.actions")  # registers its job handler
        import_module(f"{self.name}.waiting_mail")  # connects to the outbox
