from django.apps import AppConfig
from django.db.models import Q


class CasesConfig(AppConfig):
    name = "consultation.cases"

    def ready(self) -> None:
        # Importing these registers job handlers and signal receivers.
        from consultation.cases.dates import outlooks  # noqa: F401
        from consultation.cases.models import Outcome, Result
        from consultation.cases.workflow import expiry, waiting_mail  # noqa: F401
        from proposals import offsets

        adopted = Q(result__in=[Result.ACCEPT, Result.AMEND], is_settled=False, carried_to=None)
        ended = Outcome.objects.filter(superseded=False, decision__isnull=False).exclude(adopted)
        offsets.closed += [
            Q(revision__proposal__case__stage_key="withdrawn"),
            Q(pk__in=ended.values("change")),
        ]
