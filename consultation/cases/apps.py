from importlib import import_module

from django.apps import AppConfig


class CasesConfig(AppConfig):
    name = "consultation.cases"

    def ready(self) -> None:
        # These modules register their job handlers and signal receivers.
        for module in ("expiry", "reminders", "outlooks", "waiting_mail"):
            import_module(f"{self.name}.{module}")
