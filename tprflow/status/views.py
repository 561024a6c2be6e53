from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.http import require_POST

from tprflow.errors import Unavailable
from tprflow.files import store
from tprflow.jobs import queue
from tprflow.status import reading
from tprflow.web.request import Request, admin_only, page_of
from tprflow.web.submitting import Done, act_once


@admin_only
def page(request: Request) -> HttpResponse:
    context = {
        "heading": "Status",
        "now": reading.take(),
        "storage_fault": _storage_fault(),
        "mail_leaves": settings.MAIL_LEAVES,
        "page": page_of(request, reading.failed_jobs()),
    }
    return render(request, "status/page.html", context)


def _storage_fault() -> str:
    try:
        store.probe()
    except Unavailable as fault:
        return f"Files cannot be stored: {fault.__cause__}"
    return ""


@admin_only
@require_POST
def retry(request: Request, pk: int) -> HttpResponse:
    def again() -> Done:
        was_failing = queue.retry(reading.failed_jobs().filter(pk=pk))
        said = "It will be tried again now." if was_failing else "That job is no longer failing."
        return Done(reverse("status:page"), said)

    return act_once(request, again)
