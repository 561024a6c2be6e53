"""A program written against any release keeps working."""

from pathlib import Path

import pytest

from tests.releases import interface

RELEASES = sorted(Path(__file__).parent.glob("version-*.txt"))


def breaks(released, current):
    """What is no longer offered, and what is newly needed by something that was offered."""
    gone = {line for line in released - current if not line.startswith("needs ")}
    needs = (line for line in current - released if line.startswith("needs "))
    return sorted(gone | {line for line in needs if line[6:].rpartition(" | ")[0] in released})


@pytest.mark.django_db
@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_all_that_a_release_offered_is_still_offered(release):
    released = set(release.read_text("utf-8").splitlines())
    assert breaks(released, set(interface.lines())) == []


def test_only_taking_away_or_needing_more_is_a_break():
    released = {"command due", "command due | --json", "needs command due | argument 1"}
    assert breaks(released, released | {"command new", "needs command new | argument 1"}) == []
    assert breaks(released, {"command due", "needs command due | --year"}) == [
        "command due | --json",
        "needs command due | --year",
    ]
