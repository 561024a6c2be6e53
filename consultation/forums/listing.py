"""The list of forums."""

from django.db.models import Case, Q, Value, When
from django.db.models.functions import Lower
from django.http.response import HttpResponseBase
from django.utils.text import slugify

from consultation.cases.views.listing import route_filter
from consultation.forums.models import Meeting
from tprflow import clock
from tprflow.web.listing import Column, Filter, containing, list_page
from tprflow.web.request import Request

_COLUMNS = [
    Column("Meeting", lambda row: row.title, [Lower("title")]),
    Column("Route", lambda row: row.route, [Lower("route__name")]),
    Column("When", lambda row: row.starts_at, ["starts_at"]),
    Column("State", lambda row: row.state, ["state"]),
]


def meetings(request: Request) -> HttpResponseBase:
    """Those to come, soonest first; then those held, latest first."""
    is_to_come = Q(starts_at__gt=clock.now())
    states = {
        "Cancelled": ~Q(cancelled_because=""),
        "To come": is_to_come,
        "Minutes to follow": Q(minutes=None),
        "Minutes issued": ~Q(minutes=None),
    }
    rows = Meeting.objects.select_related("route").annotate(
        state=Case(*(When(test, then=Value(name)) for name, test in states.items()))
    )
    soonest = Case(When(is_to_come, then="starts_at")).asc(nulls_last=True)
    choices = {slugify(name): name for name in states}
    return list_page(
        request,
        "consultation/forums/list.html",
        rows.order_by(soonest, "-starts_at", "pk"),
        heading="Forums",
        columns=_COLUMNS,
        filters=[
            containing("Title or venue", "title", "venue"),
            route_filter(),
            Filter("state", "State", lambda key: Q(state=choices[key]), choices),
        ],
        routes=request.user.routes.all() if request.user.is_planner else [],
    )
