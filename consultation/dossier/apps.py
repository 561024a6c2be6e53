from importlib import import_module

from django.apps import AppConfig


class DossierConfig(AppConfig):
    name = "consultation.dossier"

    def ready(self) -> None:
        for module in ("ordering", "verifying"):  # they register job handlers
            import_module(f"{self.name}.{module}")
