from importlib import import_module

from django.apps import AppConfig


class SchedulesConfig(AppConfig):
    name = "rulebook.schedules"

    def ready(self) -> None:
        import_module("rulebook.schedules.storing")  # registers its job handler
