"""Withdrawing a proposal. A planner submits one with the notice form."""

from tprflow.web import fields
from tprflow.web.forms import Form


class WithdrawForm(Form):
    reason = fields.Text("Why is it withdrawn?", missing="Say why it is withdrawn.")
