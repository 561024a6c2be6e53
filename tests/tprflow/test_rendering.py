import pytest
from django import forms
from django.forms.renderers import DjangoTemplates
from lxml import html

from tprflow.web import fields
from tprflow.web.renderers import Renderer

MARKUP = "\n<b>\"x\" & 'y'</textarea>"


@pytest.mark.parametrize("widget", [forms.TextInput, forms.Textarea, forms.HiddenInput])
@pytest.mark.parametrize("value", [None, "", 0, MARKUP])
def test_a_plain_box_is_written_as_django_writes_it(widget, value):
    def drawn(renderer):
        attributes = {"title": MARKUP, "required": True, "disabled": False, "size": 1000}
        box = html.fromstring(widget().render("box", value, attributes, renderer))
        return box.tag, dict(box.attrib), box.text

    assert drawn(Renderer()) == drawn(DjangoTemplates())


def test_a_choice_keeps_its_words_as_text_and_shows_which_is_chosen():
    class Form(forms.Form):
        pick = fields.Choice("Pick", [('"><i>', "<b>One</b>"), (2, "Two")])

    drawn = html.fromstring(Form({"pick": "2"})["pick"].as_field_group())
    assert [(one.get("value"), one.checked) for one in drawn.iter("input")] == [
        ('"><i>', False),
        ("2", True),
    ]
    assert [(one.for_element.get("id"), one.text) for one in drawn.iter("label")] == [
        ("id_pick_0", "<b>One</b>"),
        ("id_pick_1", "Two"),
    ]
