"""Commenting on a case."""

from consultation.cases.forms.responses import confidential
from tprflow.web import fields
from tprflow.web.forms import Form


class CommentForm(Form):
    text = fields.Text("Add a comment", missing="Write your comment.", rows=3)
    files = fields.Files("Files")  # type: ignore[assignment]
    confidential = confidential()
