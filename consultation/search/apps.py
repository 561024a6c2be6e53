from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_save


class SearchConfig(AppConfig):
    name = "consultation.search"

    def ready(self) -> None:
        post_save.connect(import_module(f"{self.name}.indexing").order, sender="audit.Event")
