from django.apps import AppConfig


class TovrConfig(AppConfig):
    name = "consultation.tovr"

    def ready(self) -> None:
        # Importing these registers their rules.
        from consultation.tovr import running_times, services  # noqa: F401
