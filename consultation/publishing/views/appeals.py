"""Appeals against a published edition."""

from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from consultation.cases import appeals
from consultation.cases.forms.decision import DeterminationForm, GroundsForm
from consultation.cases.models import Appeal
from consultation.cases.views.case import attached_file
from rulebook.models import Edition
from rulebook.views.books import edition_or_404
from tprflow.accounts.models import User
from tprflow.web.request import Request
from tprflow.web.submitting import Done, form_page


def can_lodge(user: User, edition: Edition) -> bool:
    """Whether a page should offer it."""
    return appeals.why_not_against(user, edition) is None


def lodge(request: Request, route: str, year: int, version: str) -> HttpResponse:
    edition = edition_or_404(route, year, version)
    if request.method != "POST" and (refusal := appeals.why_not_against(request.user, edition)):
        raise refusal
    form, back = GroundsForm(request), reverse("publishing:changes", args=edition.address)

    def send() -> Done:
        appeals.lodge(request.user, edition, **form.answers)
        return Done(back, "The appeal is recorded. A planner will add its outcome.")

    return form_page(
        form,
        send,
        heading=f"Appeal against {edition}",
        intro="Say which part you dispute. To dispute a proposal's decision, appeal from that "
        "proposal. You must also refer the appeal to the Access Disputes Secretary.",
        sends="This e-mails planners, admins and the route's operators, without the grounds.",
        button="Record the appeal",
        back=back,
    )


def determine(request: Request, pk: int) -> HttpResponse:
    appeal = get_object_or_404(Appeal.objects.exclude(edition=None), pk=pk)
    edition = appeal.edition
    assert edition
    edition.route.require_planner(request.user, "record an appeal's outcome")
    form = DeterminationForm(request, appeal)
    back = reverse("publishing:changes", args=edition.address)

    def send() -> Done:
        appeals.determine(request.user, appeal, **form.answers)
        next_step = " Now propose the change that it directs." * (appeal.ruling == "upheld")
        return Done(back, f"The appeal is recorded as {appeal.ruling}.{next_step}")

    return form_page(
        form,
        send,
        "consultation/publishing/determine.html",
        appeals=[(appeal, appeal.is_readable_by(request.user.organisation))],
        heading="Record the appeal's outcome",
        caption=f"{appeal} against {edition}",
        sends="This e-mails planners, admins and the route's operators.",
        button="Record the outcome",
        back=back,
    )


def attachment(request: Request, pk: int, file: int) -> FileResponse:
    appeal = get_object_or_404(Appeal.objects.exclude(edition=None), pk=pk)
    return attached_file(request, appeal, file)
