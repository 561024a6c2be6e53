from importlib import import_module

from django.apps import AppConfig


class SearchConfig(AppConfig):
    name = "consultation.search"

    def ready(self) -> None:
        appended = import_module("tprflow.audit.log").appended
        appended.connect(import_module(f"{self.name}.indexing").order)
