from django.apps import AppConfig
from django.db.models import Q


class EvidenceConfig(AppConfig):
    name = "consultation.evidence"

    def ready(self) -> None:
        from consultation.cases.models import Outcome, Result
        from proposals import offsets

        adopted = Q(result__in=[Result.ACCEPT, Result.AMEND], is_settled=False, carried_to=None)
        ended = Outcome.objects.filter(superseded=False, decision__isnull=False).exclude(adopted)
        offsets.closed += [
            Q(revision__proposal__case__stage_key="withdrawn"),
            Q(pk__in=ended.values("change")),
        ]
