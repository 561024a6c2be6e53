from django.apps import AppConfig


class BooksConfig(AppConfig):
    name = "consultation.books"

    def ready(self) -> None:
        # Importing it registers its job handlers.
        from consultation.books import services  # noqa: F401
