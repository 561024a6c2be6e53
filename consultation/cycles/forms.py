"""The forms for a cycle's dates, representations, board and editions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django import forms

from consultation.calendar.milestones import Offset
from consultation.cases.forms.decisions import RESULTS, ReasonsForm, RulingsForm, deferral_choice
from consultation.cases.forms.responses import confidential
from consultation.cases.models import Case, Position, Result, Verdict
from consultation.cases.services import confidentiality, outcomes
from consultation.cases.services.responses import NewPosition, Provenance
from consultation.cycles import board, contents, draft_rules, representations, sheet
from consultation.cycles.contents import Representation
from consultation.publishing.amendments import cells, identity
from consultation.publishing.forms import length_choice, proposal_choice
from consultation.publishing.models import Amendment
from rulebook.forms import Time
from rulebook.models import Timetable
from rulebook.notation import Unit
from tprflow import clock
from tprflow.accounts.models import Organisation
from tprflow.files import limits
from tprflow.files.models import StoredFile
from tprflow.web import fields
from tprflow.web.forms import EditForm, Form
from tprflow.web.request import Request
from tprflow.web.sheets import SheetPreview


class CycleForm(Form):
    year = forms.IntegerField(
        label="Timetable year",
        help_text="A December change usually opens the next year's timetable.",
        min_value=2000,
        max_value=2099,
        error_messages=dict.fromkeys(
            ("required", "invalid", "min_value", "max_value"), "Enter a year from 2000 to 2099."
        ),
    )
    period = fields.Choice("Period", Timetable.Period, missing="Choose Principal or Subsidiary.")
    change_date = fields.Day(
        "Timetable change date",
        missing="Enter the date that the timetable starts.",
        hint="A Sunday. The next timetable is suggested, with its usual date.",
    )


class MoveForm(EditForm):
    day = fields.Day("New date", missing="Enter the new date.")
    reason = fields.Text("Reason", missing="Say why the date is changing.", rows=3)


class OffsetsForm(EditForm):
    def __init__(self, request: Request, offsets: list[Offset]) -> None:
        super().__init__(request)
        self.offsets = offsets
        for one in offsets:
            for unit, now, most in (("weeks", one.weeks, 150), ("days", one.days, 6)):
                message = f"{one.label}: {unit} must be a whole number from 0 to {most}."
                self.fields[f"{unit}_{one.key}"] = forms.IntegerField(
                    label=f"{one.label}: {unit}",
                    initial=now,
                    min_value=0,
                    max_value=most,
                    error_messages=dict.fromkeys(
                        ("required", "invalid", "min_value", "max_value"), message
                    ),
                )

    def rows(self) -> list[tuple[Offset, forms.BoundField, forms.BoundField]]:
        return [(one, self[f"weeks_{one.key}"], self[f"days_{one.key}"]) for one in self.offsets]

    def distances(self) -> dict[str, tuple[int, int]]:
        given = self.answers
        return {
            one.key: (given[f"weeks_{one.key}"], given[f"days_{one.key}"]) for one in self.offsets
        }


NO_COMMENT = "none"
_VERDICTS = [(Verdict.AGREE, "Agree"), (Verdict.OBJECT, "Object")]


class RepresentationForm(Form):
    """The fields that every response to Draft Rules has. `files` start out attached.

    A planner who enters a response for an operator also says how it was received.
    """

    def __init__(
        self,
        request: Request,
        route_cycle: Case,
        organisation: Organisation,
        files: Sequence[StoredFile] = (),
    ) -> None:
        super().__init__(request, seen=representations.state_of(route_cycle, organisation))
        self.fields["files"] = fields.Files("Files", held=files)
        self.fields["confidential"] = confidential()
        if organisation != request.user.organisation:
            self.fields["sender"] = fields.Line(
                "Who sent it?", missing="Say who sent the response."
            )
            self.fields["received_at"] = fields.Moment(
                "When was it received?", missing="Enter when it was received."
            )
            self.fields["files"] = fields.Files(
                "The message as it was received",
                missing="Attach the message that was received.",
                held=files,
            )

    def source(self) -> Provenance:
        given = self.answers
        received_at = given.get("received_at") or clock.now()
        return Provenance(
            received_at, given.get("sender", ""), given["confidential"], given["files"]
        )


@dataclass(frozen=True)
class ChangeFields:
    amendment: Amendment
    reference: str
    verdict: forms.BoundField
    counter: forms.BoundField | None
    reasons: forms.BoundField
    comment: forms.BoundField


class DraftResponseForm(RepresentationForm):
    agree_to_the_rest = fields.Tick(
        "Agree to the rest", hint="Every change that you have not answered, here or earlier."
    )

    def __init__(
        self,
        request: Request,
        route_cycle: Case,
        organisation: Organisation,
        uploaded: Mapping[int, NewPosition],
        upload: StoredFile | None,
    ) -> None:
        super().__init__(request, route_cycle, organisation, [upload] if upload else [])
        self.amendments = representations.open_changes(route_cycle)
        held = representations.positions_of(route_cycle, organisation)
        on_changes = [one for one in held.values() if one.change_id]
        self.fields["confidential"].initial = (
            any(one.response.confidential for one in on_changes)
            if on_changes
            else confidentiality.last_chosen(route_cycle, organisation)
        )
        for change in (one.change for one in self.amendments):
            pk, said = change.pk, uploaded.get(change.pk) or held.get(identity(change))
            verdict = said and (Verdict.AGREE if said.verdict == Verdict.AGREE else Verdict.OBJECT)
            unanswered = [] if identity(change) in held else [(NO_COMMENT, "No comment")]
            self.fields[f"verdict_{pk}"] = fields.Choice(
                f"Response to {sheet.reference(change)}",
                [*unanswered, *_VERDICTS],
                initial=verdict or NO_COMMENT,
                widget=forms.RadioSelect({"inline": True}),
            )
            text, is_agreed = said.reasons if said else "", verdict == Verdict.AGREE
            reasons = fields.Text("Reasons", rows=2, initial="" if is_agreed else text)
            self.fields[f"reasons_{pk}"] = fields.needed(reasons)
            comment = fields.Text("Comment", rows=1, initial=text if is_agreed else "")
            self.fields[f"comment_{pk}"] = comment
            if change.planning_s is not None:
                counter_s = said.counter_s if said else None
                self.fields[f"counter_s_{pk}"] = Time(
                    "Value instead", Unit.MINUTES, initial=counter_s, near=change.planning_s
                )
            self.show_when(f"verdict_{pk}", [Verdict.AGREE], f"comment_{pk}")
            self.show_when(f"verdict_{pk}", [Verdict.OBJECT], f"reasons_{pk}", f"counter_s_{pk}")

    def by_change(self) -> list[ChangeFields]:
        return [
            ChangeFields(
                one,
                sheet.reference(one.change),
                self[f"verdict_{one.change_id}"],
                self[f"counter_s_{one.change_id}"] if one.change.planning_s is not None else None,
                self[f"reasons_{one.change_id}"],
                self[f"comment_{one.change_id}"],
            )
            for one in self.amendments
        ]

    def new_representations(self) -> representations.NewRepresentations:
        given, positions = self.answers, {}
        for pk in (one.change_id for one in self.amendments):
            verdict, counter_s = given[f"verdict_{pk}"], given.get(f"counter_s_{pk}")
            reasons = given[f"reasons_{pk}"] or given[f"comment_{pk}"]
            if verdict not in ("", NO_COMMENT):
                positions[pk] = sheet.position_for(verdict, reasons, counter_s)
        return representations.NewRepresentations(
            positions, agree_to_the_rest=given["agree_to_the_rest"]
        )


class ObjectionForm(RepresentationForm):
    reasons = fields.Text("Why do you object, and what should the rule say?")
    withdrawn = fields.Tick("Withdraw our objection to this rule")

    def __init__(
        self, request: Request, route_cycle: Case, organisation: Organisation, said: Position | None
    ) -> None:
        """`said` is the operator's last position on the rule, which the form opens on."""
        super().__init__(request, route_cycle, organisation)
        fields.needed(self.fields["reasons"]).initial = said.reasons if said else ""
        self.fields["confidential"].initial = bool(said and said.response.confidential)
        if not (said and said.is_objection):
            del self.fields["withdrawn"]

    def new_representations(self, entry_id: int) -> representations.NewRepresentations:
        position = NewPosition(Verdict.OBJECT, self.answers["reasons"])
        if self.answers.get("withdrawn"):
            is_rewritten = position.reasons != self["reasons"].initial
            position = NewPosition(Verdict.AGREE, position.reasons if is_rewritten else "")
        return representations.NewRepresentations(entries={entry_id: position})


class SheetForm(Form):
    preview: SheetPreview | None = None

    file = fields.Files(
        "The filled-in spreadsheet",
        missing="Choose a file.",
        hint=f"XLSX or CSV. {limits.table_hint(limits.RESPONSE_ROWS)}",
        single=True,
    )


def grounds_in(given: dict[str, Any]) -> board.Grounds:
    return board.Grounds(given["reasons"], given["criteria"], given["weighing"], given["defer_to"])


class BulkForm(ReasonsForm):
    result = fields.Choice(
        "For the ticked changes",
        [(Result.ACCEPT, "Accept"), (Result.REJECT, "Reject"), (Result.DEFER, "Defer")],
        missing="Choose what happens to the ticked changes.",
        widget=forms.RadioSelect({"inline": True}),
    )
    answer = fields.Text("One answer to all their unanswered objections", rows=2)

    def __init__(self, request: Request, route_cycle: Case, rows: Sequence[board.Row]) -> None:
        super().__init__(request, seen=" ".join(row.state for row in rows))
        self.fields["changes"] = forms.TypedMultipleChoiceField(
            choices=[(row.change.pk, "") for row in rows],
            coerce=int,
            error_messages={
                "required": "Tick at least one change.",
                "invalid_choice": "A change that you ticked has since been revised or withdrawn.",
            },
        )
        self.fields["defer_to"] = deferral_choice(route_cycle.timetable)
        self.show_when("result", [Result.DEFER], "defer_to")

    @property
    def ticked(self) -> list[int]:
        return [int(pk) for pk in self["changes"].value() or () if pk.isdecimal()]

    def rulings(self) -> dict[int, outcomes.Ruling]:
        return dict.fromkeys(self.answers["changes"], outcomes.Ruling(self.answers["result"]))


class AnswersForm(EditForm):
    """An answer to each of some objections, and whether it stays unsettled."""

    def add_answers(self, made: Sequence[Representation]) -> None:
        self.objections = [one for one in made if one.position.is_objection]
        for representation in self.objections:
            pk, given = representation.position.pk, representation.answer
            late = "'s late objection" if representation.follows_timely else ""
            label = f"Answer to {representation.organisation}{late}"
            text = fields.Text(label, rows=3, initial=given and given.text)
            self.fields[f"answer_{pk}"] = fields.needed(text)
            self.fields[f"carried_{pk}"] = fields.Tick(
                "Not settled: carry it forward to the next cycle",
                initial=given and given.carried_forward,
            )

    def answer_fields(self) -> list[tuple[Representation, forms.BoundField, forms.BoundField]]:
        return [
            (one, self[f"answer_{one.position.pk}"], self[f"carried_{one.position.pk}"])
            for one in self.objections
        ]

    def written(self) -> dict[int, str]:
        ids = (one.position.pk for one in self.objections)
        return {pk: text for pk in ids if (text := self.answers[f"answer_{pk}"])}

    def carried(self) -> list[int]:
        ids = (one.position.pk for one in self.objections)
        return [pk for pk in ids if self.answers[f"carried_{pk}"]]


class ChangeForm(AnswersForm, RulingsForm, ReasonsForm):
    """Answers can be saved before there is a ruling, so the service asks for the reasons."""

    def __init__(self, request: Request, route_cycle: Case, row: board.Row) -> None:
        super().__init__(request, seen=row.state)
        self.add_answers(row.representations)
        self.add_rulings([row.change], RESULTS | {Result.DEFER: "Defer"})
        self.fields["defer_to"] = deferral_choice(route_cycle.timetable)
        self.show_when(f"result_{row.change.number}", [Result.DEFER], "defer_to")
        for name in ("reasons", "criteria", "weighing"):
            fields.needed(self.fields[name]).required = False
        if outcome := row.outcome:
            for name in ("reasons", "criteria", "weighing"):
                self.initial[name] = getattr(outcome, name)
            number = row.change.number
            self.initial[f"result_{number}"] = outcome.result
            self.initial[f"planning_s_{number}"] = outcome.planning_s if outcome.content else None
            if outcome.defer_to:
                self.initial["defer_to"] = outcome.defer_to
            for at, cell in enumerate(cells(outcome.new if outcome.content else None) or ()):
                self.initial[f"cell_{number}_{at}"] = cell


class IssueForm(forms.Form):
    """What to issue. It is sent by GET, so that a preview can be reloaded or shared."""

    use_required_attribute = False

    form = length_choice()

    def __init__(self, data: Any, route_cycle: Case, *, is_draft: bool) -> None:
        super().__init__(data, initial={"form": "long"})
        if is_draft:
            cases = proposal_choice("Proposals to include", contents.members(route_cycle))
            cases.initial = draft_rules.usual_proposals(route_cycle)
            self.fields = {"cases": cases, **self.fields}


class IssueAllForm(Form):
    def __init__(self, request: Request, ready: list[Case], *, seen: str) -> None:
        super().__init__(request, seen=seen)
        self.fields["route_cycles"] = fields.Several(
            "Routes",
            Case.objects.filter(pk__in=[one.pk for one in ready]).order_by("route__name"),
            missing="Choose at least one route.",
            initial=ready,
        )
        self.fields["form"] = length_choice(initial="long")
