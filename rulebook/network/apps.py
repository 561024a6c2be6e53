from importlib import import_module

from django.apps import AppConfig


class NetworkConfig(AppConfig):
    name = "rulebook.network"

    def ready(self) -> None:
        import_module("rulebook.network.bplan")  # registers its job handler
