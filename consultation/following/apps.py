from importlib import import_module

from django.apps import AppConfig
from django.conf import settings
from django.db.models.signals import post_save


class FollowingConfig(AppConfig):
    name = "consultation.following"

    def ready(self) -> None:
        announcing, feeds, letters = (
            import_module(f"{self.name}.{module}") for module in ("announcing", "feeds", "letters")
        )
        post_save.connect(announcing.order, sender="audit.Event")
        post_save.connect(feeds.end_with_account, sender=settings.AUTH_USER_MODEL)
        letters.declare()
