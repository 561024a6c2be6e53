import pytest

from proposals.methodology.calculators import calculate
from tests.consultation.api.calling import Api, fault

SRT = {"origin": "Ely", "destination": "March", "timing_load": "158"}
SRT |= {"starts": "stop", "ends": "pass"}
DWELL = {"action": "add", "kind": "dwell", "place": {"section": "5.3", "location": "Staines"}}


@pytest.fixture
def metro(world):
    api = Api(world.metro)
    api.at = f"proposals/{api.post('proposals', edition=world.baseline.pk)['id']}"
    return api


def test_every_kind_of_change_can_be_drafted(world, metro):
    margin = world.entry().entry_id
    dwell, other = (world.entry(words).entry_id for words in ("terminating", "other trains"))
    changes = [
        {"action": "amend", "rule": margin, "technical_s": 172},
        {"action": "amend", "rule": dwell, "cells": ["Trains that end here", "2"]},
        {"action": "delete", "rule": other},
        {"action": "add", "rule": margin, "cells": ["Down", "Up", "Simultaneous"]},
        {"action": "add", "rule": margin, "kind": "footnote", "cells": ["$", "Not on Sundays."]},
        DWELL | {"cells": ["All", ""], "planning_s": 60},
        {"action": "amend", "srt": SRT, "current_s": 600, "technical_s": 655},
    ]
    metro.post(f"{metro.at}/draft/changes", changes=changes)
    saved = metro.items(f"{metro.at}/revisions/1/changes")
    written = [one["new"] and one["new"]["cells"][-1] for one in saved]
    assert written == ["3#*", "2", None, "Simultaneous", "Not on Sundays.", "1", "11"]
    assert metro.send("DELETE", f"{metro.at}/draft/changes/7").status_code == 204
    assert metro.get(f"{metro.at}/revisions/1/changes")["count"] == 6


def test_a_change_keeps_its_calculation(metro):
    calculation = {"calculator": "srt", "inputs": {"technical_s": [655]}}
    change = {"action": "add", "srt": SRT, "calculation": calculation}
    metro.post(f"{metro.at}/draft/changes", changes=[change])
    [saved] = metro.items(f"{metro.at}/revisions/1/changes")
    assert (saved["planning_s"], saved["calculation"]["calculator"]) == (660, "srt")


def test_a_bad_change_is_named_and_the_good_one_before_it_is_not_saved(world, metro):
    good = {"action": "delete", "rule": world.entry("terminating").entry_id}
    amend = {"action": "amend", "rule": world.entry().entry_id}
    wrong_kind = {"calculator": "dwell", "inputs": {}}
    for bad, field in [
        (amend | {"planning_s": 100}, "changes.1.planning_s"),
        (amend | {"cells": ["Only one"]}, "changes.1.cells"),
        (amend | {"column": 0, "planning_s": 180}, "changes.1.column"),
        (amend | {"rule": 99999}, "changes.1.rule"),
        (amend | {"srt": SRT}, "changes.1"),
        (amend | {"calculation": wrong_kind}, "changes.1.calculation.calculator"),
        (DWELL | {"kind": "footnote"}, "changes.1.kind"),
        (good, "changes"),
    ]:
        response = metro.send("POST", f"{metro.at}/draft/changes", {"changes": [good, bad]})
        assert fault(response)[::2] == (422, field)
    assert metro.items(f"{metro.at}/revisions/1/changes") == []


def test_only_your_own_upload_can_be_attached(world, metro):
    theirs = {"file": world.file(world.freight).pk}
    assert fault(metro.send("POST", f"{metro.at}/draft/evidence", theirs))[2] == "file"
    [attached] = metro.post(f"{metro.at}/draft/evidence", file=metro.upload())["evidence"]
    metro.send("DELETE", f"{metro.at}/draft/evidence/{attached['id']}")
    assert metro.get(f"{metro.at}/draft")["evidence"] == []
    metro.send("DELETE", f"{metro.at}/draft")
    assert metro.items("proposals") == []


def test_a_calculator_gives_what_the_command_gives_even_to_a_read_only_token(world):
    api, inputs = Api(world.metro, is_read_only=True), {"technical_s": [655, 100]}
    assert api.post("calculators/srt", **inputs) == calculate("srt", inputs).as_dict()
    assert "technical_s" in [one["key"] for one in api.items("calculators")[0]["inputs"]]
    bad = api.send("POST", "calculators/srt", {"technical_s": [655, "soon"]})
    assert fault(bad) == (422, "invalid", "technical_s.1")
