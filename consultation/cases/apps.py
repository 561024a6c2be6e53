from django.apps import AppConfig


class CasesConfig(AppConfig):
    name = "consultation.cases"

    def ready(self) -> None:
        # Importing these registers job handlers, signal receivers and what `proposals` asks for.
        from consultation.cases.dates.outlooks import outlook
        from consultation.cases.services import overlaps  # noqa: F401
        from consultation.cases.workflow import expiry, waiting_mail  # noqa: F401
        from proposals import outlooks

        outlooks.for_timetable = outlook
