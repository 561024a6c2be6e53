from django.apps import AppConfig


class CyclesConfig(AppConfig):
    name = "consultation.cycles"

    def ready(self) -> None:
        # Importing it registers what follows the clock's steps.
        from consultation.cycles import windows  # noqa: F401
