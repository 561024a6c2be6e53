"""The admin's status page, and the addresses that monitors call without signing in."""

import logging

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from tprflow.errors import Unavailable
from tprflow.files import store
from tprflow.jobs import queue
from tprflow.status import health
from tprflow.web.forms import Done, act_once
from tprflow.web.request import Request, admin_only, page_of

logger = logging.getLogger(__name__)


@login_not_required
def healthz(request: HttpRequest) -> HttpResponse:
    """Liveness only: it needs no database, so a restart is never ordered for the wrong reason."""
    return HttpResponse("ok\n", content_type="text/plain")


@login_not_required
@require_safe
@never_cache
def readyz(request: HttpRequest) -> HttpResponse:
    """503 only if requests cannot be served: a stopped worker must not keep operators out.

    With `?strict`, for a monitor, any problem gives 503.
    """
    try:
        now = health.check()
    except Error as error:
        logger.error("Not ready: %s", error)
        problem = "The database cannot be reached, or has not been migrated."
        return JsonResponse({"ready": False, "problems": [problem]}, status=503)
    facts = {
        "ready": True,
        "last_sweep": now.last_sweep,
        "failed_jobs": now.failed_jobs,
        "unsent_mail": now.unsent_mail,
        "due_jobs": {backlog.lane: backlog.due for backlog in now.backlogs},
        "problems": now.problems,
    }
    return JsonResponse(facts, status=503 if now.problems and "strict" in request.GET else 200)


@admin_only
def page(request: Request) -> HttpResponse:
    context = {
        "heading": "Status",
        "now": health.check(),
        "storage_fault": _storage_fault(),
        "mail_leaves": settings.MAIL_LEAVES,
        "page": page_of(request, health.failed_jobs()),
    }
    return render(request, "status/page.html", context)


@admin_only
@require_POST
def retry(request: Request, pk: int) -> HttpResponse:
    def again() -> Done:
        was_failing = queue.retry(health.failed_jobs().filter(pk=pk))
        said = "It will be tried again now." if was_failing else "That job is no longer failing."
        return Done(reverse("status:page"), said)

    return act_once(request, again)


def _storage_fault() -> str:
    try:
        store.probe()
    except Unavailable as fault:
        return f"Files cannot be stored: {fault.__cause__}"
    return ""
