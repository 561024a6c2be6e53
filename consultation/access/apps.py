from django.apps import AppConfig


class AccessConfig(AppConfig):
    name = "consultation.access"

    def ready(self) -> None:
        # Importing these registers their rules.
        from consultation.access import statement, strategy_notice, study, weekly  # noqa: F401
