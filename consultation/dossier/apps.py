from django.apps import AppConfig


class DossierConfig(AppConfig):
    name = "consultation.dossier"

    def ready(self) -> None:
        # Importing these registers their job handlers.
        from consultation.dossier import services, verification  # noqa: F401
