from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse


@login_not_required
def healthz(request: HttpRequest) -> HttpResponse:
    """Liveness only: it needs no database, so a restart is never ordered for the wrong reason."""
    return HttpResponse("ok\n", content_type="text/plain")
