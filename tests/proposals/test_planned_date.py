"""A proposal's planned date belongs to its timetable."""

from datetime import date

import pytest

from consultation.cases.dates import timetables
from consultation.cases.services import submissions
from consultation.publishing.services import AmendedEdition, publish
from proposals import checks
from tests.consultation.api.calling import Api
from tests.forms import filled_in, send, words
from tprflow.errors import Refused

OUTSIDE = "outside the 2022 Subsidiary timetable, which runs from 15 May 2022 to 10 December 2022"


def about_the_date(proposal):
    return [one for one in checks.run(proposal.draft) if one.field == "planned_date"]


@pytest.mark.parametrize("day", [date(2022, 5, 14), date(2022, 12, 11), date(2031, 1, 1)])
def test_a_date_outside_the_timetable_stops_submission(world, day):
    proposal = world.draft(author=world.metro, planned_date=day)
    with pytest.raises(Refused, match=OUTSIDE):
        submissions.submit(world.metro, proposal)


def test_the_last_day_of_the_timetable_is_allowed(world):
    assert about_the_date(world.draft(planned_date=date(2022, 12, 10))) == []


def test_the_form_and_the_api_say_when_the_timetable_runs(world):
    proposal, planner = world.draft(), world.client(world.planner)
    address = f"/proposals/{proposal.pk}/draft/details/"
    page = send(planner, address, go_on="1", planned_date="2031-01-01", title="Kept")
    assert OUTSIDE in words(page)
    assert filled_in(page)["title"] == ["Kept"]

    late = world.draft(planned_date=date(2031, 1, 1))
    [finding] = [
        one
        for one in Api(world.planner).get(f"proposals/{late.pk}/draft")["findings"]
        if one["field"] == "planned_date"
    ]
    assert finding["blocks"]
    assert OUTSIDE in finding["message"]


def test_a_date_before_the_newest_edition_starts_draws_a_warning(world):
    publish(world.admin, AmendedEdition(world.book, [world.accepted()], date(2022, 10, 1)))
    [finding] = about_the_date(world.draft(world.amendment(230), planned_date=date(2022, 8, 1)))
    assert "comes into force on 1 October 2022" in finding.message
    assert not finding.blocks


def test_a_deferred_draft_is_planned_for_the_first_day_of_its_new_timetable(world):
    case = world.submitted()
    world.move_to("2022-06-09T10:00")
    world.decide(case, "defer", defer_to=timetables.after(case.timetable))
    assert case.proposal.followers.get().draft.planned_date == date(2022, 12, 11)
