"""The pages for publishing, and for an edition once it is published."""

from collections.abc import Callable, Iterable
from functools import partial
from io import BytesIO

from django.forms import model_to_dict
from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from consultation.cases import visibility
from consultation.cases.forms.appeals import DeterminationForm, GroundsForm
from consultation.cases.models import Appeal, Case
from consultation.cases.services import appeals, notices
from consultation.cases.views.case import attached_file
from consultation.cases.workflow import parties
from consultation.publishing import clashes, commentary, corrections, forms, pending, services
from consultation.publishing.models import Letterhead
from proposals import assurance
from proposals.models import Change
from rulebook import editions
from rulebook.models import Edition, Route, Timetable
from rulebook.review.services import correctable
from rulebook.views.books import edition_or_404
from tprflow import wording
from tprflow.accounts.models import Organisation
from tprflow.errors import Refused
from tprflow.files import pdf
from tprflow.web.forms import Done, Form, form_page
from tprflow.web.request import Request, admin_only, next_or, page_of


@admin_only
def waiting(request: Request) -> HttpResponse:
    recent = Edition.objects.exclude(publication=None).select_related("route", "timetable")
    page = page_of(request, pending.backlogs(), pending.AT_ONCE)
    books = pending.next_editions(list(page))
    context = {
        "heading": "Publish",
        "page": page,
        "books": books,
        "open_appeals": appeals.open_against([one.change for book in books for one in book.plan]),
        "recent": recent.order_by("-pk")[:10],
    }
    return render(request, "consultation/publishing/waiting.html", context)


@admin_only
def prepare(request: Request, pk: int) -> HttpResponseBase:
    """Show the choices for an amended edition, or its preview once the address holds valid ones."""
    base = get_object_or_404(Edition, pk=pk)
    timetable = services.timetable_to_amend(base)
    plan = pending.planned_amendments(base.route, timetable)
    choices = forms.AmendedEditionForm(request.GET or None, base, timetable, plan)
    if choices.is_valid() and "edit" not in request.GET:
        amended, user = choices.amended_edition(), request.user
        try:
            letter = services.preview(user, amended)
        except Refused as refusal:
            choices.add_error(refusal.field, str(refusal))
        else:
            publish = partial(services.publish, user, amended)
            chosen = [planned.change for planned in plan if planned.case in amended.cases]
            disputed = appeals.open_against(chosen, base)
            audience = parties.audience(base.route, amended.cases)
            return preview_page(request, letter, audience, publish, disputed)
    context = {
        "heading": f"Prepare {base.route} version {editions.next_amended(base, timetable)}",
        "caption": f"{timetable} timetable",
        "back": reverse("publishing:waiting"),
        "form": choices,
        "plan": plan,
        "base": base,
        "open_appeals": appeals.open_against([planned.change for planned in plan], base),
        "unchecked": correctable().get(base),
        "unassured": assurance.failed_among([planned.change for planned in plan]),
    }
    return render(request, "consultation/publishing/prepare.html", context)


def preview_page(
    request: Request,
    letter: commentary.Letter,
    audience: list[Organisation],
    publish: Callable[..., Edition],
    open_appeals: Iterable[Appeal] = (),
) -> HttpResponseBase:
    """Show the last page before any edition is published. `publish` is called with `seen`."""
    if "pdf" in request.GET:
        rendered = pdf.render(commentary.as_html(letter, is_preview=True))
        return FileResponse(BytesIO(rendered), filename="preview.pdf")
    form = Form(request, seen=letter.fingerprint)

    def act() -> Done:
        edition = publish(seen=form.was_seen)
        told = wording.count(len(notices.reachable(audience)), "operator")
        warning = notices.unreachable_warning(audience)
        message = f"{edition} is published. It is being e-mailed to {told}. {warning}".strip()
        return Done(reverse("publishing:changes", args=edition.address), message)

    return form_page(
        form,
        act,
        "consultation/publishing/preview.html",
        heading=f"Check {letter.route} version {letter.version}",
        sends=f"This e-mails {wording.listing(audience) or 'no operator'}. "
        "A published edition cannot be changed.",
        button=f"Publish version {letter.version}",
        back=f"{request.get_full_path()}&edit=1",
        letter=letter,
        open_appeals=open_appeals,
    )


def settle(request: Request, pk: int, timetable: int) -> HttpResponse:
    route = get_object_or_404(Change, pk=pk).revision.proposal.route
    make_plan = partial(
        pending.planned_amendments, route, get_object_or_404(Timetable, pk=timetable)
    )
    back = reverse("publishing:waiting" if request.user.is_admin else "home")
    return settle_page(request, route, make_plan, pk, back)


def settle_page(
    request: Request, route: Route, make_plan: clashes.PlanMaker, change_id: int, back: str
) -> HttpResponse:
    planned = clashes.find_blocked(request.user, route, make_plan, change_id)
    form = forms.SettleForm(request, planned)
    is_late = planned.has_missed_timetable

    def save() -> Done:
        choice = {"publish": form.answers["publish"] == "yes", "reason": form.answers["reason"]}
        clashes.settle(request.user, route, make_plan, change_id, seen=form.was_seen, **choice)
        return Done(back, "The change is set aside." if is_late else "The clash is settled.")

    return form_page(
        form,
        save,
        "consultation/publishing/settle.html",
        heading="Set a change aside" if is_late else "Settle a clash",
        caption=f"{planned.case}, {planned.change}",
        sends="This e-mails the operators that were notified of the proposal.",
        button="Set it aside" if is_late else "Settle it",
        back=back,
        planned=planned,
    )


def changes(request: Request, route: str, year: int, version: str) -> HttpResponse:
    edition = edition_or_404(route, year, version)
    amendments = edition.amendments.select_related("change__revision__proposal", "change__base")
    closes_at, user = appeals.closes_at(edition), request.user
    context = {
        "heading": f"What changed in {edition}",
        "back": edition.get_absolute_url(),
        "edition": edition,
        "amendments": amendments,
        "for_requests": Case.objects.filter(srts__edition=edition).distinct().order_by("pk"),
        "closes_at": closes_at,
        "can_appeal": not appeals.why_not_against(user, edition),
        "can_determine": edition.route.is_planned_by(user),
        "appeals": [
            (one, visibility.can_read(user.organisation, one)) for one in edition.appeals.all()
        ],
    }
    return render(request, "consultation/publishing/changes.html", context)


def download_commentary(request: Request, route: str, year: int, version: str) -> FileResponse:
    edition = edition_or_404(route, year, version)
    content = BytesIO(commentary.commentary_pdf(edition))
    return FileResponse(content, as_attachment=True, filename=commentary.commentary_name(edition))


@admin_only
def correct_date(request: Request, route: str, year: int, version: str) -> HttpResponse:
    edition = edition_or_404(route, year, version)
    corrections.require_correctable(edition)
    form = forms.CorrectionForm(request, edition)
    back = reverse("publishing:changes", args=edition.address)

    def save() -> Done:
        made = corrections.correct(request.user, edition, **form.answers)
        return Done(back, f"{edition} is in force from {wording.day(made.in_force_on)}.")

    told = wording.listing([*corrections.audience(edition), "the route's planners"])
    return form_page(
        form,
        save,
        heading="Correct the date in force",
        caption=edition,
        intro="Running times issued with this edition move to the new date, and its book is "
        "printed again. Its rules and its commentary stay as they were issued.",
        sends=f"This e-mails {told}.",
        button="Correct the date",
        back=back,
    )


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
        appeals=[(appeal, visibility.can_read(request.user.organisation, appeal))],
        heading="Record the appeal's outcome",
        caption=f"{appeal} against {edition}",
        sends="This e-mails planners, admins and the route's operators.",
        button="Record the outcome",
        back=back,
    )


def attachment(request: Request, pk: int, file: int) -> FileResponse:
    appeal = get_object_or_404(Appeal.objects.exclude(edition=None), pk=pk)
    return attached_file(request, appeal, file)


@admin_only
def edit_letterhead(request: Request) -> HttpResponse:
    form = forms.LetterheadForm(request, initial=model_to_dict(Letterhead.in_use()))

    def save() -> Done:
        services.save_letterhead(request.user, **form.answers)
        message = "Saved the letterhead. Commentaries already published keep their wording."
        return Done(next_or(request, request.path), message)

    return form_page(form, save, "consultation/publishing/letterhead.html", heading="Letterhead")
