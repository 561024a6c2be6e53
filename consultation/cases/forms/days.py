"""Adding a special day to the calendar."""

from tprflow.web import fields
from tprflow.web.forms import Form


class SpecialDayForm(Form):
    day = fields.Day("Date", missing="Enter the date.")
    name = fields.Line("Name", missing="Give the day a name.", max_length=120)
    is_working = fields.Tick("Count this holiday or weekend day as a working day")
