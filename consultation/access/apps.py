from importlib import import_module

from django.apps import AppConfig


class AccessConfig(AppConfig):
    name = "consultation.access"

    def ready(self) -> None:
        for module in ("statement", "strategy_notice", "study", "weekly"):  # each registers rules
            import_module(f"{self.name}.{module}")
