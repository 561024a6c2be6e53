from django import forms

from consultation.following import follows
from rulebook.models import Route
from tprflow.web import fields
from tprflow.web.request import Request
from tprflow.web.submitting import Form


class FollowForm(Form):
    def __init__(self, request: Request, route: Route) -> None:
        super().__init__(request, initial={"location": request.GET.get("location", "")})
        choices = [("", "The whole route"), *((one, one) for one in follows.locations(route))]
        self.fields["location"] = fields.needed(
            fields.Choice("What to follow", choices, widget=forms.Select)
        )
