"""Where each operator stands, as one viewer may see it. What they may not read is left out here."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from consultation.cases import visibility
from consultation.cases.dates import days
from consultation.cases.models import Answer, Consultee, Response, Verdict
from proposals.models import Change
from tprflow import wording
from tprflow.accounts.models import User


@dataclass(frozen=True)
class PositionGroup:
    """The same position on one or more changes."""

    numbers: list[int]
    verdict: Verdict
    counter_s: int | None
    reasons: str
    answer: str

    @property
    def changes(self) -> str:
        return number_ranges(self.numbers)


@dataclass(frozen=True)
class ShownResponse:
    response: Response
    readable: bool
    said: list[PositionGroup]


@dataclass(frozen=True)
class ConsulteeRow:
    consultee: Consultee
    responses: list[ShownResponse]  # newest first
    notice_delayed_to: datetime | None

    @property
    def in_effect(self) -> list[ShownResponse]:
        """The response that counts, and then any late one that followed it."""
        standing = self.consultee.standing_responses
        return [one for one in reversed(self.responses) if one.response in standing]

    @property
    def superseded(self) -> list[ShownResponse]:
        standing = self.consultee.standing_responses
        return [one for one in self.responses if one.response not in standing]

    @property
    def current(self) -> ShownResponse | None:
        return next(iter(self.in_effect), None)

    def on(self, number: int) -> list[tuple[Response, PositionGroup]]:
        """What each standing response says about one change."""
        return [
            (shown.response, said)
            for shown in self.in_effect
            for said in shown.said
            if number in said.numbers
        ]


def standings(
    consultees: Sequence[Consultee], changes: Sequence[Change], viewer: User
) -> list[ConsulteeRow]:
    if not consultees:
        return []
    numbers = {change.pk: change.number for change in changes}
    issued = Answer.objects.filter(position__response__consultee__in=consultees)
    answers = dict(issued.exclude(issued_at=None).values_list("position_id", "text"))
    calendar = days.calendar()
    found = []
    for consultee in consultees:
        shown = [_shown(one, numbers, answers, viewer) for one in consultee.responses.all()]
        left, set_at = consultee.notice_left_at, consultee.deadline.set_at
        is_delayed = left and calendar.received_on(left) > calendar.received_on(set_at)
        found.append(ConsulteeRow(consultee, shown[::-1], left if is_delayed else None))
    return found


def number_ranges(numbers: Sequence[int]) -> str:
    """Numbers in words, with runs shortened, such as “1 to 4, 7 and 8”."""
    runs: list[list[int]] = []
    for number in sorted(numbers):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    parts = ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else run for run in runs)
    return wording.listing(part for group in parts for part in group)


def _shown(
    response: Response, numbers: dict[int, int], answers: dict[int, str], viewer: User
) -> ShownResponse:
    readable = visibility.can_read(viewer.organisation, response)
    groups: dict[tuple[Verdict, int | None, str, str], list[int]] = {}
    for one in response.positions.all():
        text = (one.counter_s, one.reasons, answers.get(one.pk, "")) if readable else (None, "", "")
        groups.setdefault((Verdict(one.verdict), *text), []).append(
            numbers.get(one.change_id or 0, 0)
        )
    return ShownResponse(
        response, readable, [PositionGroup(covered, *key) for key, covered in groups.items()]
    )
