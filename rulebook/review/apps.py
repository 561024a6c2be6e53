from importlib import import_module

from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "rulebook.review"

    def ready(self) -> None:
        import_module(f"{self.name}.uploads")  # registers its job handler
