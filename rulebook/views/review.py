"""Doubtful entries beside their source, and correcting them."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from rulebook import forms, imports, layout
from rulebook.content import Kind
from rulebook.models import Edition
from rulebook.review import services
from rulebook.review.models import Review
from rulebook.views.books import edition_or_404
from tprflow.web.forms import Done, act_once, form_page
from tprflow.web.request import Request, admin_only, number_in, page_of

_NEIGHBOURS = 3


def entries(request: Request, route: str, year: int, version: str) -> HttpResponse:
    edition = edition_or_404(route, year, version)
    settled, frozen = "checked" in request.GET, imports.why_frozen(edition)
    context = {
        "heading": "Doubtful entries",
        "caption": edition,
        "back": edition.get_absolute_url(),
        "edition": edition,
        "counts": services.counts(edition),
        "settled": settled,
        "frozen": frozen,
        "can_correct": request.user.is_admin and not frozen,
        "page": page_of(request, services.reviews(edition, settled=settled), 25),
    }
    return render(request, "rulebook/review.html", context)


@admin_only
def correct(request: Request, route: str, year: int, version: str, entry_id: int) -> HttpResponse:
    edition = edition_or_404(route, year, version)
    imports.require_open(edition)
    placement = get_object_or_404(edition.placements, entry=entry_id)
    entry = placement.version
    form = forms.CorrectionForm(request, entry.content, seen=entry.pk)
    back = _back(request, edition, entry_id)

    def save() -> Done:
        answers = form.answers
        correction = services.Correction(
            form.cells, Kind(answers["kind"]), answers["location"], answers["with_rest"]
        )
        services.correct(request.user, edition, entry_id, correction, seen=form.was_seen)
        return Done(back, "The entry is corrected.")

    near = (placement.position - _NEIGHBOURS, placement.position + _NEIGHBOURS)
    shown = edition.placements.filter(position__range=near).select_related("version")
    return form_page(
        form,
        save,
        "rulebook/correct.html",
        heading="Correct an entry",
        caption=edition,
        button="Save the correction",
        back=back,
        edition=edition,
        entry=entry,
        review=Review.objects.filter(version=entry).first(),
        can_join=services.joinable(edition, entry),
        places=layout.arrange(
            layout.Item(one.version.content, flag="This entry" * (one == placement))
            for one in shown
        ),
    )


@require_POST
def confirm(request: Request, route: str, year: int, version: str, entry_id: int) -> HttpResponse:
    edition = edition_or_404(route, year, version)

    def act() -> Done:
        services.confirm(request.user, edition, entry_id, seen=request.GET.get("seen"))
        return Done(_back(request, edition, entry_id), "The entry is confirmed as it was read.")

    return act_once(request, act)


@require_POST
def join(request: Request, route: str, year: int, version: str, entry_id: int) -> HttpResponse:
    edition = edition_or_404(route, year, version)

    def act() -> Done:
        above = services.join(request.user, edition, entry_id, seen=request.GET.get("seen"))
        return Done(_back(request, edition, above), "The entry is joined to the one above it.")

    return act_once(request, act)


def _back(request: Request, edition: Edition, entry_id: int) -> str:
    """Return the address of the review page that led here, or else of the entry in the book."""
    if page := number_in(request, "page"):
        return f"{reverse('rulebook:review', args=edition.address)}?page={page}"
    return f"{edition.get_absolute_url()}?entry={entry_id}#entry-{entry_id}"
