from importlib import import_module

from django.apps import AppConfig


class BooksConfig(AppConfig):
    name = "consultation.books"

    def ready(self) -> None:
        import_module(f"{self.name}.printing")  # registers its job handler
