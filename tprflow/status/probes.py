"""Addresses for load balancers and monitors. They need no sign-in, and give only counts."""

import logging

from django.contrib.auth.decorators import login_not_required
from django.db import Error
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from tprflow.status import reading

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
        now = reading.take()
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
