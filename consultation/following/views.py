"""The pages for following a route, choosing the digest and getting a calendar feed."""

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseNotFound
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from consultation.following import calendars, follows
from consultation.following.forms import FollowForm
from rulebook.models import Route
from tprflow.mail import digest
from tprflow.web.forms import Done, act_once, form_page
from tprflow.web.request import Request


def follow(request: Request, route: str) -> HttpResponse:
    followed = get_object_or_404(Route, slug=route)
    form = FollowForm(request, initial={"location": request.GET.get("location", "")})

    def save() -> Done:
        made = follows.follow(request.user, followed, **form.answers)
        return Done(reverse("account"), f"You follow {made}.")

    return form_page(
        form,
        save,
        "consultation/following/follow.html",
        heading=f"Follow {followed}",
        intro="You will be e-mailed about proposals, decisions, editions and forums there.",
        button="Follow",
        locations=follows.locations(followed),
        back=reverse("account"),
    )


@require_POST
def unfollow(request: Request, pk: int) -> HttpResponse:
    def stop() -> Done:
        follows.unfollow(request.user, pk)
        return Done(reverse("account"), "You no longer follow it.")

    return act_once(request, stop)


@require_POST
def choose_digest(request: Request, wanted: bool) -> HttpResponse:
    def save() -> Done:
        digest.choose(request.user, wanted=wanted)
        said = "You will get a daily digest." if wanted else "You will get each message at once."
        return Done(reverse("account"), said)

    return act_once(request, save)


@require_POST
@never_cache
def new_feed(request: Request) -> HttpResponse:
    """There is no redirect here, because one would store the address in the session."""
    back, address = reverse("account"), ""

    def issue() -> Done:
        nonlocal address
        address = calendars.issue_feed(request.user)
        return Done(back)

    repeated = act_once(request, issue)
    if not address:  # the page was reloaded, which must not revoke the address that it showed
        return repeated
    context = {"heading": "Your calendar address", "address": address, "back": back}
    return render(request, "consultation/following/address.html", context)


@require_POST
def revoke_feed(request: Request) -> HttpResponse:
    def revoke() -> Done:
        calendars.revoke_feed(request.user)
        return Done(reverse("account"), "Your calendar address no longer works.")

    return act_once(request, revoke)


@login_not_required
@require_safe
@never_cache
def feed(request: HttpRequest, token: str) -> HttpResponse:
    if (user := calendars.feed_owner(token)) is None:
        why = "This calendar address has been revoked or mistyped.\n"
        return HttpResponseNotFound(why, content_type="text/plain; charset=utf-8")
    data = calendars.as_ical(calendars.up_to_date(user))
    return HttpResponse(data, content_type="text/calendar; charset=utf-8")
