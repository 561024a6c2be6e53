from importlib import import_module

from django.apps import AppConfig


class CyclesConfig(AppConfig):
    name = "consultation.cycles"

    def ready(self) -> None:
        import_module(f"{self.name}.windows")  # registers what follows the clock's steps
