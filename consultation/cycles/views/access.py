from django.shortcuts import get_object_or_404

from consultation.cases.models import Case
from consultation.cases.views.access import admitted
from consultation.procedures.cycle import REVISION
from tprflow.web.request import Request


def revision_or_404(pk: int) -> Case:
    return get_object_or_404(
        Case.objects.select_related("route", "timetable"), pk=pk, procedure_key=REVISION.key
    )


def revision_for(request: Request, pk: int, action: str) -> Case:
    return admitted(request, revision_or_404(pk), action)
