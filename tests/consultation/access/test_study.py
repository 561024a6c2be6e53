from datetime import date

import pytest

from consultation.cases import visibility
from consultation.cases.requests.services import open_request
from consultation.procedures.study import STUDY
from tests.consultation.request_steps import state, take, to_do
from tprflow.errors import Refused, Stale

TERMS = {"severity": "3", "output": "A standard hour.", "due_on": date(2022, 6, 30)}


def ask(world, **changed):
    about = {"title": "Diversions", "access": "Feltham is shut.", "starts_on": date(2023, 1, 8)}
    return open_request(world.metro, STUDY, {"route": world.route, **about, **TERMS, **changed})


def test_the_severity_says_which_kind_of_study_is_agreed(world):
    for severity, kind in zip("1234", ["capacity"] * 2 + ["timetable"] * 2, strict=True):
        agreed = take(world.planner, ask(world, severity=severity), "agree")
        assert f"Severity {severity}, a {kind} study" in dict(agreed.facts)["Severity"]
    with pytest.raises(Refused, match="not a choice"):
        ask(world, severity="5")
    assert not visibility.known_cases(world.freight).exists()


def test_terms_go_to_and_fro_until_the_other_party_agrees(world):
    case = ask(world)
    assert to_do(world.planner) == ["Agree or challenge the grade"]
    with pytest.raises(Refused, match="terms already offered"):
        take(world.planner, case, "challenge", reasons="No.", **TERMS)
    take(world.planner, case, "challenge", reasons="Routine.", **TERMS | {"severity": "2"})
    assert to_do(world.metro) == ["Agree the terms, or propose others"]
    with pytest.raises(Stale):
        take(world.planner, case, "agree")
    sooner = TERMS | {"severity": "2", "due_on": date(2022, 6, 17)}
    take(world.metro, case, "counter", reasons="Then sooner.", **sooner)
    take(world.planner, case, "agree")
    assert state(case) == ("studying", "2022-06-17 17:00")
    take(world.planner, case, "deliver", findings="Two paths an hour.")
    assert state(case) == ("closed", None)


def test_an_extension_needs_both_and_can_follow_a_missed_date(world):
    case = ask(world)
    take(world.planner, case, "agree")
    take(world.metro, case, "extend", due_on=date(2022, 8, 1), reasons="No hurry.")
    take(world.planner, case, "decline", reasons="We have started.")
    world.move_to("2022-07-01T10:00")
    assert len(world.events("deadline.overdue")) == 1
    take(world.planner, case, "extend", due_on=date(2022, 7, 8), reasons="Illness.")
    with pytest.raises(Stale):
        take(world.planner, case, "allow")
    assert state(case) == ("time_asked", "2022-06-30 17:00")
    assert to_do(world.metro) == ["Answer the request for more time"]
    take(world.metro, case, "allow")
    assert state(case) == ("studying", "2022-07-08 17:00")
    assert not case.deadlines.get().expired


def test_a_late_notice_study_has_its_priority_paths_among_the_terms(world):
    with pytest.raises(Refused, match=r"priority paths and flows.*7\.1\.4"):
        ask(world, is_late_notice=True)
    case = ask(world, is_late_notice=True, priority_paths="Airport trains.")
    with pytest.raises(Refused, match="priority paths"):
        take(world.planner, case, "challenge", reasons="Routine.", **TERMS)
    take(world.planner, case, "challenge", reasons="Fewer.", priority_paths="One an hour.", **TERMS)
    assert (
        dict(take(world.metro, case, "agree").facts)["Priority paths and flows"] == "One an hour."
    )
