"""Acting once on a POST that is sent again with the same Idempotency-Key."""

import re
from collections.abc import Callable

from django.db import transaction
from django.http import HttpResponse

from consultation.api import bodies
from consultation.api.errors import Failure, invalid
from consultation.api.models import Receipt
from tprflow.web.request import Request

HEADER = "Idempotency-Key"
PATTERN = "^[ -~]{1,200}$"


def act_once(request: Request, act: Callable[[], HttpResponse]) -> HttpResponse:
    """The answer commits with the change. A refusal keeps nothing, so its key can be used again."""
    key = request.headers.get(HEADER)
    if key is None or request.method != "POST":
        with transaction.atomic():
            return act()
    if not re.fullmatch(PATTERN, key):
        raise invalid("Use from 1 to 200 printable ASCII characters.", HEADER)
    asked = bodies.fingerprint(request)
    with transaction.atomic():
        # A repeat that arrives early waits here on the first one's row, then finds it.
        receipt, is_first = Receipt.objects.get_or_create(
            owner=request.user, key=key, defaults={"request": asked}
        )
        if is_first:
            response = act()
            receipt.status, receipt.answer = response.status_code, response.text
            receipt.save()
            return response
    if receipt.request != asked:
        raise Failure("key_reused", "You have used this key for a different request.", field=HEADER)
    return HttpResponse(
        receipt.answer,
        status=receipt.status,
        content_type="application/json; charset=utf-8",
        headers={"Idempotent-Replayed": "true"},
    )
