from django.apps import AppConfig


class NetworkConfig(AppConfig):
    name = "rulebook.network"

    def ready(self) -> None:
        # Importing it registers its job handlers.
        from rulebook.network import bplan  # noqa: F401
