from django import forms

from tprflow.web import fields
from tprflow.web.forms import Form


class FollowForm(Form):
    location = fields.Line(
        "Location",
        hint="Type part of its name. Leave it blank to follow the whole route.",
        widget=forms.TextInput({"list": "locations"}),
    )
