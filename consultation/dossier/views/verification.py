"""The admin's check of the record."""

from django.http import HttpResponse

from consultation.dossier import verifying
from consultation.dossier.forms import VerifyForm
from consultation.dossier.models import Verification
from tprflow.jobs.models import Job
from tprflow.web.request import Request, admin_only
from tprflow.web.submitting import Done, form_page


@admin_only
def page(request: Request) -> HttpResponse:
    form = VerifyForm(request)

    def order() -> Done:
        verifying.order(request.user, **form.answers)
        return Done(request.path)

    return form_page(
        form,
        order,
        "consultation/dossier/verification.html",
        heading="Check the record",
        running=Verification.objects.filter(finished_at=None, job__state=Job.State.WAITING).last(),
        last=Verification.objects.exclude(finished_at=None).last(),
    )
