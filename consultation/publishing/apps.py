from importlib import import_module

from django.apps import AppConfig


class PublishingConfig(AppConfig):
    name = "consultation.publishing"

    def ready(self) -> None:
        import_module(f"{self.name}.documents")  # registers its job handler
