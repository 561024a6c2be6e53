from django.apps import AppConfig


class DocumentsConfig(AppConfig):
    name = "tprflow.documents"

    def ready(self) -> None:
        # Importing it registers its job handlers.
        from tprflow.documents import services  # noqa: F401
