"""Going back to the page that sent someone on an errand."""

from django.http import HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme


def next_or(request: HttpRequest, otherwise: str) -> str:
    """The address's `next`, if that is one of our own pages."""
    place = request.GET.get("next", "")
    return place if is_ours(place) else otherwise


def is_ours(place: str) -> bool:
    return place.startswith("/") and url_has_allowed_host_and_scheme(place, None)
