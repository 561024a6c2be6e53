from django.apps import AppConfig


class FollowingConfig(AppConfig):
    name = "consultation.following"

    def ready(self) -> None:
        from consultation.following import calendars, news
        from tprflow.accounts import access
        from tprflow.audit import log

        log.appended.connect(news.schedule_announcements)
        access.ended.connect(calendars.end_with_access)
        news.declare_digest_mail()
