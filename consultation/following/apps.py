from importlib import import_module

from django.apps import AppConfig


class FollowingConfig(AppConfig):
    name = "consultation.following"

    def ready(self) -> None:
        from tprflow.accounts import access
        from tprflow.audit import log

        announcing, feeds, letters = (
            import_module(f"{self.name}.{module}") for module in ("announcing", "feeds", "letters")
        )
        log.appended.connect(announcing.order)
        access.ended.connect(feeds.end_with_access)
        letters.declare()
