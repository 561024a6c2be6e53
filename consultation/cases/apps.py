from importlib import import_module

from django.apps import AppConfig


class CasesConfig(AppConfig):
    name = "consultation.cases"

    def ready(self) -> None:
        for module in ("expiry", "reminders", "outlooks"):  # they register themselves
            import_module(f"{self.name}.{module}")
