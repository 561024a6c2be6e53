"""The forms that confirm a repair."""

from typing import Any

from tprflow.web import fields
from tprflow.web.forms import Form
from tprflow.web.request import Request


class ConfirmForm(Form):
    """A tick box that names what will happen."""

    def __init__(self, request: Request, action: str, **options: Any) -> None:
        super().__init__(request, **options)
        self.fields["confirmed"] = fields.Tick(action, missing="Tick the box to confirm.")


class UndoForm(ConfirmForm):
    reason = fields.Line("Reason", hint="It goes in the event log.", max_length=200)
