from importlib import import_module

from django.apps import AppConfig


class DocumentsConfig(AppConfig):
    name = "tprflow.documents"

    def ready(self) -> None:
        import_module(f"{self.name}.freezing")  # registers its job handler
