"""What a form does not show, it does not send; what it shows is never dropped in silence."""

import re
from pathlib import Path

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import RequestFactory
from lxml import html

from rulebook.forms import Time
from rulebook.notation import Unit
from tprflow.files.models import StoredFile
from tprflow.web import fields
from tprflow.web.forms import Form

WARNING = (
    "“Value” is used only with “Amend” under “Result”. "
    "Choose that, or send the form again to leave it out."
)


class Ruling(Form):
    outcome = fields.Choice("Outcome", [("upheld", "Upheld"), ("dismissed", "Dismissed")])
    result = fields.Choice("Result", [("accept", "Accept"), ("amend", "Amend")], missing="Choose.")
    value = Time("Value", Unit.MINUTES, initial=150)
    papers = fields.Files("Papers")

    def __init__(self, request):
        super().__init__(request)
        self.show_when("outcome", ["upheld"], "result")
        self.show_when("result", ["amend"], "value", "papers")


def sent(user=None, **data):
    request = RequestFactory().post("/", data)
    request.user = user
    return Ruling(request)


def test_a_field_that_applies_is_checked_and_used(world):
    form = sent(world.planner, outcome="upheld", result="amend", value="3")
    assert form.is_valid()
    assert form.answers["value"] == 180
    assert sent(world.planner, outcome="upheld").errors == {"result": ["Choose."]}


def test_hidden_fields_are_neither_checked_nor_used_but_are_shown_again(world):
    upload = SimpleUploadedFile("hidden.txt", b"hidden")
    typed = {"result": "amend", "value": "nonsense", "papers": upload}
    form = sent(world.planner, outcome="dismissed", left_out="result value papers", **typed)
    assert form.is_valid()
    assert form.answers == {"outcome": "dismissed", "result": "", "value": None, "papers": []}
    assert form["value"].value() == "nonsense"
    assert not StoredFile.objects.filter(name="hidden.txt")


def test_without_the_script_a_person_is_told_once_before_anything_typed_is_left_out(world):
    form = sent(world.planner, outcome="upheld", result="accept", value="3")
    assert form.errors == {"value": [WARNING]}
    [marker] = html.fromstring(str(form)).xpath("//input[@name='left_out']/@value")
    again = sent(world.planner, outcome="upheld", result="accept", value="3", left_out=marker)
    assert again.is_valid()
    assert again.answers["value"] is None


def test_a_field_left_as_it_opened_needs_no_warning_because_the_page_says_when_it_is_used(world):
    form = sent(world.planner, outcome="upheld", result="accept", value="2½")
    assert form.is_valid()
    assert form.answers["value"] is None
    assert "Used only with “Amend” under “Result”." in str(form)


def test_no_template_hides_a_part_by_a_condition_that_its_form_does_not_know():
    templates = (Path(__file__).parents[2] / "templates").rglob("*.html")
    written = re.compile(r'data-when="(?!\{\{ [\w.]*when \}\}")')
    assert [one.name for one in templates if written.search(one.read_text())] == []
