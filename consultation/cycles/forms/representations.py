from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django import forms

from consultation.cases import confidentiality
from consultation.cases.forms.response import confidential
from consultation.cases.models import Case, Position, Verdict
from consultation.cases.responses import Source, Stance
from consultation.cycles import representations, sheet
from consultation.cycles.revision import topic_of
from consultation.publishing.models import Amendment
from rulebook.forms import Time
from rulebook.notation import Unit
from tprflow import clock
from tprflow.accounts.models import Organisation
from tprflow.files import limits
from tprflow.files.models import StoredFile
from tprflow.web import fields
from tprflow.web.request import Request
from tprflow.web.submitting import Form

NO_COMMENT = "none"
_VERDICTS = [(Verdict.AGREE, "Agree"), (Verdict.OBJECT, "Object")]


class RepresentationForm(Form):
    """A planner who enters it for an operator also says how it came.

    `files` are attached to start with.
    """

    def __init__(
        self,
        request: Request,
        revision: Case,
        organisation: Organisation,
        files: Sequence[StoredFile] = (),
    ) -> None:
        super().__init__(request, seen=representations.state_of(revision, organisation))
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

    def source(self) -> Source:
        given = self.answers
        received_at = given.get("received_at") or clock.now()
        return Source(received_at, given.get("sender", ""), given["confidential"], given["files"])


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
        revision: Case,
        organisation: Organisation,
        uploaded: Mapping[int, Stance],
        upload: StoredFile | None,
    ) -> None:
        super().__init__(request, revision, organisation, [upload] if upload else [])
        self.amendments = representations.open_changes(revision)
        held = representations.held(revision, organisation)
        on_changes = [one for one in held.values() if one.change_id]
        self.fields["confidential"].initial = (
            any(one.response.confidential for one in on_changes)
            if on_changes
            else confidentiality.last_chosen(revision, organisation)
        )
        for change in (one.change for one in self.amendments):
            pk, said = change.pk, uploaded.get(change.pk) or held.get(topic_of(change))
            verdict = said and (Verdict.AGREE if said.verdict == Verdict.AGREE else Verdict.OBJECT)
            unanswered = [] if topic_of(change) in held else [(NO_COMMENT, "No comment")]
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

    def submission(self) -> representations.Submission:
        given, stances = self.answers, {}
        for pk in (one.change_id for one in self.amendments):
            verdict, reasons = (
                given[f"verdict_{pk}"],
                given[f"reasons_{pk}"] or given[f"comment_{pk}"],
            )
            counter_s = given.get(f"counter_s_{pk}")
            if verdict not in ("", NO_COMMENT):
                stances[pk] = sheet.stance_for(verdict, reasons, counter_s)
        return representations.Submission(stances, agree_to_the_rest=given["agree_to_the_rest"])


class ObjectionForm(RepresentationForm):
    reasons = fields.Text("Why do you object, and what should the rule say?")
    withdrawn = fields.Tick("Withdraw our objection to this rule")

    def __init__(
        self, request: Request, revision: Case, organisation: Organisation, said: Position | None
    ) -> None:
        """`said` is the operator's last position on the rule, which the form opens on."""
        super().__init__(request, revision, organisation)
        fields.needed(self.fields["reasons"]).initial = said.reasons if said else ""
        self.fields["confidential"].initial = bool(said and said.response.confidential)
        if not (said and said.is_objection):
            del self.fields["withdrawn"]

    def submission(self, entry_id: int) -> representations.Submission:
        stance = Stance(Verdict.OBJECT, self.answers["reasons"])
        if self.answers.get("withdrawn"):
            is_rewritten = stance.reasons != self["reasons"].initial
            stance = Stance(Verdict.AGREE, stance.reasons if is_rewritten else "")
        return representations.Submission(entries={entry_id: stance})


class SheetForm(Form):
    file = fields.Files(
        "The filled-in spreadsheet",
        missing="Choose a file.",
        hint=f"XLSX or CSV. {limits.table_hint(limits.RESPONSE_ROWS)}",
        single=True,
    )
