from collections.abc import Sequence
from typing import Any

from django import forms

from consultation.cases import outcomes
from consultation.cases.forms.decision import RESULTS, ReasonsForm, RulingsForm, deferral_choice
from consultation.cases.models import Case, Result
from consultation.cycles import board
from consultation.cycles.revision import Point
from tprflow.web import fields
from tprflow.web.edits import EditForm
from tprflow.web.request import Request


def grounds_in(answers: dict[str, Any]) -> board.Grounds:
    return board.Grounds(
        *(answers[name] for name in ("reasons", "criteria", "weighing", "defer_to"))
    )


class BulkForm(ReasonsForm):
    result = fields.Choice(
        "For the ticked changes",
        [(Result.ACCEPT, "Accept"), (Result.REJECT, "Reject"), (Result.DEFER, "Defer")],
        missing="Choose what happens to the ticked changes.",
        widget=forms.RadioSelect({"inline": True}),
    )
    answer = fields.Text("One answer to all their unanswered objections", rows=2)

    def __init__(self, request: Request, revision: Case, rows: Sequence[board.Row]) -> None:
        super().__init__(request, seen=board.state_of(rows))
        self.fields["changes"] = forms.TypedMultipleChoiceField(
            choices=[(row.change.pk, "") for row in rows],
            coerce=int,
            error_messages={
                "required": "Tick at least one change.",
                "invalid_choice": "A change that you ticked has since been revised or withdrawn.",
            },
        )
        self.fields["defer_to"] = deferral_choice(revision.timetable)
        self.show_when("result", [Result.DEFER], "defer_to")

    @property
    def ticked(self) -> list[int]:
        return [int(pk) for pk in self["changes"].value() or () if pk.isdecimal()]

    def rulings(self) -> dict[int, outcomes.Ruling]:
        return dict.fromkeys(self.answers["changes"], outcomes.Ruling(self.answers["result"]))


class AnswersForm(EditForm):
    """An answer to each of some objections, and whether it stays unsettled."""

    def add_answers(self, points: Sequence[Point]) -> None:
        self.points = [point for point in points if point.position.is_objection]
        for point in self.points:
            pk, given = point.position.pk, point.answer
            late = "'s late objection" if point.follows_timely else ""
            text = fields.Text(
                f"Answer to {point.organisation}{late}", rows=3, initial=given and given.text
            )
            self.fields[f"answer_{pk}"] = fields.needed(text)
            self.fields[f"carried_{pk}"] = fields.Tick(
                "Not settled: carry it forward to the next cycle",
                initial=given and given.carried_forward,
            )

    def answer_fields(self) -> list[tuple[Point, forms.BoundField, forms.BoundField]]:
        return [
            (one, self[f"answer_{one.position.pk}"], self[f"carried_{one.position.pk}"])
            for one in self.points
        ]

    def written(self) -> dict[int, str]:
        texts = {one.position.pk: self.answers[f"answer_{one.position.pk}"] for one in self.points}
        return {pk: text for pk, text in texts.items() if text}

    def carried(self) -> list[int]:
        return [
            one.position.pk for one in self.points if self.answers[f"carried_{one.position.pk}"]
        ]


class ChangeForm(AnswersForm, RulingsForm, ReasonsForm):
    """Answers can be saved before there is a ruling, so the service asks for the reasons."""

    def __init__(self, request: Request, revision: Case, row: board.Row) -> None:
        super().__init__(request, seen=row.state)
        self.add_answers(row.points)
        self.add_rulings([row.change], RESULTS | {Result.DEFER: "Defer"})
        self.fields["defer_to"] = deferral_choice(revision.timetable)
        self.show_when(f"result_{row.change.number}", [Result.DEFER], "defer_to")
        for name in ("reasons", "criteria", "weighing"):
            fields.needed(self.fields[name]).required = False
        if outcome := row.outcome:
            number = row.change.number
            amended = outcome.new if outcome.content else None
            cells = {
                f"cell_{number}_{at}": cell
                for at, cell in enumerate(amended.cells if amended else ())
            }
            self.initial = {
                **self.initial,
                **cells,
                **{name: getattr(outcome, name) for name in ("reasons", "criteria", "weighing")},
                **({"defer_to": outcome.defer_to} if outcome.defer_to else {}),
                f"result_{number}": outcome.result,
                f"planning_s_{number}": outcome.planning_s if amended else None,
            }
