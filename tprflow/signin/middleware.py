from typing import Any

from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.deprecation import MiddlewareMixin

from tprflow.signin import requirement
from tprflow.web import refusals


class SecondFactorMiddleware(MiddlewareMixin):
    """Someone who must have a second factor, and has none, can only set one up or sign out."""

    def process_view(self, request: HttpRequest, view: Any, *_: Any) -> HttpResponse | None:
        is_public = not getattr(view, "login_required", True)
        if is_public or not request.user.is_authenticated or not requirement.is_unmet(request.user):
            return None
        set_up = reverse("second_factor")
        if request.path in (set_up, reverse("logout")):
            return None
        if request.method == "POST":
            reason = "An admin has required it. Nothing was saved: set it up, then send this again."
            return refusals.page(request, "Set up two-factor sign-in first", reason, 403)
        return redirect_to_login(request.get_full_path(), set_up)
