from django.apps import AppConfig


class ReviewConfig(AppConfig):
    name = "rulebook.review"

    def ready(self) -> None:
        # Importing it registers its job handlers.
        from rulebook.review import uploads  # noqa: F401
