from importlib import import_module

from django.apps import AppConfig


class TovrConfig(AppConfig):
    name = "consultation.tovr"

    def ready(self) -> None:
        for module in ("submitting", "running_times", "deciding"):  # they register their rules
            import_module(f"{self.name}.{module}")
