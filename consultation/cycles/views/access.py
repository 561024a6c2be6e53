from django.db.models import QuerySet
from django.http import Http404

from consultation.cases.models import Case
from consultation.cases.views.access import admitted
from consultation.procedures.cycle import REVISION
from tprflow.compiled import compiled
from tprflow.web.request import Request


def revision_or_404(pk: int) -> Case:
    if revision := _revision.first(pk):
        return revision
    raise Http404


@compiled
def _revision(pk: int) -> QuerySet[Case]:
    found = Case.objects.filter(pk=pk, procedure_key=REVISION.key)
    return found.select_related("route", "timetable", "organisation")


def revision_for(request: Request, pk: int, action: str) -> Case:
    return admitted(request, revision_or_404(pk), action)
