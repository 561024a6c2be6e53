from django.apps import AppConfig


class ForumsConfig(AppConfig):
    name = "consultation.forums"

    def ready(self) -> None:
        # Importing these registers a job handler and a signal receiver.
        from consultation.forums import services  # noqa: F401
