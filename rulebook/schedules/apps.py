from django.apps import AppConfig


class SchedulesConfig(AppConfig):
    name = "rulebook.schedules"

    def ready(self) -> None:
        # Importing it registers its job handlers.
        from rulebook.schedules import services  # noqa: F401
