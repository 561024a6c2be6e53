"""The rules of a TOVR's steps, under each of its options."""

from dataclasses import replace
from datetime import timedelta

from django.conf import settings

from consultation.cases.kinds import PendingFiling, RequestKind
from consultation.cases.models import Result
from consultation.cases.workflow import actions, steps
from consultation.procedures.questions import Question
from consultation.procedures.table import APPEALED, CLOSED, WITHDRAWN
from consultation.procedures.tovr import CONFLICT, DEEMED, INFORM, RECEIVED
from consultation.tovr import checks, running_times
from consultation.tovr.models import MissingSrt, Tovr
from rulebook.network import journeys
from rulebook.schedules import affected
from tprflow import clock, wording
from tprflow.accounts.models import User
from tprflow.errors import Refused


class TovrKind(RequestKind):
    """A Train Operator Variation Request. The subclasses add what differs between its options."""

    panel_template = "consultation/tovr/panel.html"

    def lock(self, action: str) -> None:
        # Requests on any two routes can lack the same SRT, and only one of them may supply it.
        if action == "decide":
            actions.lock_every_route()

    def extra_questions(self, action: str) -> list[Question]:
        if action in ("propose", "calculate"):
            return running_times.questions(row.key for row in self.case.tovr.missing.all())
        if action == "decide":
            return running_times.amendment_questions(self.case.tovr)
        return [CONFLICT] if action == "answer" and self.case.stage == DEEMED else []

    def operators_question(self, usual: Question) -> Question:
        """The operators whose trains run over the missing links are ticked too."""
        case = self.case
        links = [(row.key.origin, row.key.destination) for row in case.tovr.missing.all()]
        found = affected.suggest(case.route, links=links).operators if affected.is_loaded() else []
        running = {
            str(one.organisation.pk): f"{one.organisation} ({one.running} there)"
            for one in found
            if one.organisation != case.organisation
        }
        assert isinstance(usual.initial, list)
        return replace(
            usual, choices={**usual.choices, **running}, initial=[*usual.initial, *running]
        )

    def apply(self, pending: PendingFiling) -> None:
        match pending.action:
            case "submit":
                self._store(pending)
            case "propose":
                running_times.propose(self.case.tovr, pending)
            case "calculate":
                running_times.propose(self.case.tovr, pending)
                running_times.note_any_agreed_meanwhile(self.case.tovr, pending)
            case "pass":
                running_times.note_any_agreed_meanwhile(self.case.tovr, pending)
                self._share_what_was_proposed(pending)
            case "decide":
                running_times.decide(self.case.tovr, pending)
            case "bplan" | "inform" if not self.case.procedure.forms["decide"].is_shared:
                decision = self.case.filings.get(action="decide")
                pending.facts[:0] = [tuple(one) for one in decision.facts]
            case "answer" if self.case.stage == DEEMED:
                self._require_conflict(pending)

    def after_step(self, actor: User, action: str) -> None:
        """The response period is paused at once if the missing SRTs are to be settled first."""
        if action == "submit" and self.case.stage == RECEIVED:
            steps.take(actor, self.case, "pause")

    def _store(self, pending: PendingFiling) -> None:
        case, findings = self.case, checks.check(pending.answers)
        tovr = findings.tovr
        self._refuse_repeat(tovr)
        tovr.case = case
        tovr.save()
        ends = [findings.names[one.place] for one in tovr.points[:1] + tovr.points[-1:]]
        case.name = f"{tovr.headcode} {' to '.join(ends) or 'removed'}"[:200]
        case.needed_by = tovr.must_run_on or tovr.starts_on
        if tovr.points:
            names = findings.names
            journey = (f"{names[one.place]}, {one.movement} {one.line}" for one in tovr.points)
            pending.facts.append(("Timing points", "\n".join(map(str.strip, journey))))
        for key in findings.missing:
            MissingSrt(tovr=tovr, srt=key.as_dict()).save_as(pending.actor)

    def _refuse_repeat(self, tovr: Tovr) -> None:
        same = Tovr.objects.filter(
            case__organisation=self.case.organisation_id,
            headcode=tovr.headcode,
            starts_on=tovr.starts_on,
            ends_on=tovr.ends_on,
            timing_load=tovr.timing_load,
        )
        for other in same.exclude(case=self.case.follows_id).select_related("case"):
            if other.stops == tovr.stops and other.case.stage not in (APPEALED, CLOSED, WITHDRAWN):
                raise Refused(
                    f"{other.case} is open for the same train. Withdraw it to send this one."
                )

    def _share_what_was_proposed(self, pending: PendingFiling) -> None:
        proposed = self.case.filings.filter(action__in=("submit", "propose")).last()
        assert proposed
        shared = {
            "SRTs proposed",
            *(one.label for one in self.case.procedure.forms["propose"].questions),
        }
        pending.facts[:0] = [(label, text) for label, text in proposed.facts if label in shared]
        pending.files += proposed.files.all()

    def _require_conflict(self, pending: PendingFiling) -> None:
        conflicts = pending.answers["conflict"] not in ("", "none")
        if conflicts and pending.answers["result"] == Result.ACCEPT:
            raise Refused("A TOVR that conflicts is modified or rejected.", field="result")
        if not conflicts and pending.answers["result"] != Result.ACCEPT:
            message = "It is deemed accepted. To modify or reject it, say what it conflicts with."
            raise Refused(message, field="conflict")

    def _name_missing_srts(self, pending: PendingFiling) -> None:
        if rows := list(self.case.tovr.missing.all()):
            pending.facts.append(("SRTs missing", running_times.listing(rows)))


class SrtsProposedKind(TovrKind):
    """Options 1 and 3b: the operator proposes the missing SRTs when it submits the TOVR."""

    def apply(self, pending: PendingFiling) -> None:
        super().apply(pending)
        tovr = self.case.tovr
        if pending.action == "submit":
            running_times.propose(tovr, pending)
        elif pending.action == "answer" and pending.answers["result"] == Result.ACCEPT:
            sections = journeys.check(tovr.points, tovr.timing_load, tovr.starts_on)
            if lacking := [one for one in sections if not one.srt]:
                lacks = wording.count(len(lacking), "SRT")
                raise Refused(f"It still lacks {lacks}. Modify it or reject it.", field="result")


class SrtsMissingKind(TovrKind):
    """Option 2: the TOVR is submitted without its missing SRTs, and again once they exist."""

    def apply(self, pending: PendingFiling) -> None:
        super().apply(pending)
        if pending.action == "submit":
            self._name_missing_srts(pending)
        elif pending.action == "decide" and settings.TOVR_INFORM_NEXT_DAY:
            self.case.fix(INFORM, clock.today() + timedelta(days=1), "the day after the decision")


class A4cKind(TovrKind):
    """Option 3a: the TOVR is answered first, and the answer names the missing SRTs."""

    def apply(self, pending: PendingFiling) -> None:
        super().apply(pending)
        if pending.action in ("submit", "answer"):
            self._name_missing_srts(pending)
