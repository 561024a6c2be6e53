from django.apps import AppConfig


class SearchConfig(AppConfig):
    name = "consultation.search"

    def ready(self) -> None:
        from consultation.search import index
        from tprflow.audit import log

        log.appended.connect(index.schedule_update)
