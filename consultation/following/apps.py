from importlib import import_module

from django.apps import AppConfig
from django.db.models.signals import post_save


class FollowingConfig(AppConfig):
    name = "consultation.following"

    def ready(self) -> None:
        from tprflow.accounts import access

        announcing, feeds, letters = (
            import_module(f"{self.name}.{module}") for module in ("announcing", "feeds", "letters")
        )
        post_save.connect(announcing.order, sender="audit.Event")
        access.ended.connect(feeds.end_with_access)
        letters.declare()
