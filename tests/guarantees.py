"""The guarantees of docs/architecture.md, checked from the stored rows alone.

Nothing here calls the code that it checks: it reads only the step tables and the clock.

    before = guarantees.check()
    ...
    guarantees.check(since=before)
"""

import hashlib
import json
from collections import Counter, defaultdict
from datetime import UTC, timedelta
from itertools import pairwise, permutations

from django.conf import settings

from consultation.calendar.milestones import usual_change_date
from consultation.procedures import PROCEDURES
from tests.snapshot import Snapshot

SILENCES = ("deemed", "silent", "forfeited", "unnotified")
WRITTEN_ONCE = (
    *("audit_event", "cases_position", "cases_filing", "cases_round"),
    *("publishing_amendment", "publishing_publication", "rulebook_entryversion"),
    "publishing_datecorrection",
)


def check(*, since=None, caught_up=True):
    """Assert them all, and return a snapshot to pass as `since` next time.

    `caught_up` says that a worker has had time to reach every deadline that has passed.
    """
    db = Snapshot()
    faults = [fault for guarantee in GUARANTEES for fault in guarantee(db)]
    faults += passed_deadlines_have_taken_effect(db) if caught_up else []
    faults += nothing_on_record_has_changed(since, db) if since else []
    assert not faults, "\n".join(faults)
    return db


def each_change_has_its_event_and_its_mail(db):
    events = Counter((one.subject, _family(one.kind)) for one in db.audit_event.values())
    rows = Counter(_recorded_rows(db))
    for key in {*rows, *(key for key in events if key[1])}:
        if rows[key] != events[key]:
            yield f"{key[0]} has {rows[key]} {key[1]} rows, and {events[key]} events for them."
    told = {(one.about, one.organisation_id) for one in db.mail_message.values()}
    reachable = {one.organisation_id for one in db.accounts_user.values() if one.is_active}
    for one in db.cases_consultee.values():
        round = db.cases_round[one.round_id]
        about = f"rulebook.edition:{round.edition_id}" if round.edition_id else None
        is_told = (about or _subject(db, round.case_id), one.organisation_id) in told
        if one.organisation_id in reachable and not is_told:
            yield f"Consultee {one.id} was asked, and no notice was queued."


def each_passing_took_effect_once_at_its_instant(db):
    """Compares what the deadlines say has passed with what the log says happened, and when."""
    expected, optional = Counter(), set()
    for deadline, due_at in _passings(db):
        subject, silence = _subject(db, deadline.case_id), _limit(db, deadline).silence
        if not deadline.organisation_id:
            expected[subject, "overdue" if silence == "overdue" else "lapsed", due_at] += 1
            continue
        optional.add((subject, "closed", due_at))  # only a round's last deadline closes it
        silence = (subject, f"silence of {deadline.organisation_id}", due_at)
        in_time = _responses_in_time(db, deadline)
        if any(one.entered_at < due_at + _grace() for one in in_time):
            continue
        if any(one.received_at < due_at and not one.sender for one in in_time):
            optional.add(silence)  # it arrived in time, and raced the worker for the lock
        else:
            expected[silence] += 1
    found = Counter(filter(None, map(_effect, db.audit_event.values())))
    expected.update(optional & found.keys())
    for key in {*expected, *found}:
        if expected[key] != found[key]:
            yield f"{key} should be in the log {expected[key]} times, and is {found[key]} times."
    for one in db.cases_deadline.values():
        if one.expired and _takes_effect_at(db, one) > db.now:
            yield f"Deadline {one.id} took effect before its instant."
        last_moment = max(_takes_effect_at(db, one), one.set_at)
        if one.ended_at and one.ended_at > last_moment and not one.expired:
            yield f"Deadline {one.id} passed while it was running, and took no effect."


def passed_deadlines_have_taken_effect(db):
    for one in db.cases_deadline.values():
        if not (one.ended_at or one.expired) and _takes_effect_at(db, one) <= db.now:
            yield f"Deadline {one.id} passed at {one.due_at}, and has taken no effect."


def lateness_follows_the_stored_instant(db):
    history = defaultdict(list)
    for one in db.cases_historicaldeadline.values():
        history[one.case_id, one.organisation_id].append(one)
    for one in db.cases_response.values():
        consultee = db.cases_consultee[one.consultee_id]
        deadline = db.cases_deadline[consultee.deadline_id]
        own = history[deadline.case_id, one.organisation_id]
        before = [old.due_at for old in own if old.history_date < one.entered_at][-1:]
        at_once = [old.due_at for old in own if old.history_date == one.entered_at]
        if one.is_late not in {one.received_at >= due for due in [*before, *at_once]}:
            yield f"Response {one.id} is wrongly marked as {'late' if one.is_late else 'in time'}."
    for pk, versions in db.grouped("cases_historicaldeadline", "id").items():
        if any(new.due_at != old.due_at and not new.reason for old, new in pairwise(versions)):
            yield f"Deadline {pk} was moved with no reason."


def all_later_work_is_a_job(db):
    waiting = defaultdict(list)
    for job in db.jobs_job.values():
        if job.handler == "cases.expire" and job.state == "waiting":
            waiting[job.subject_id].append(job)
    for one in db.cases_deadline.values():
        latest = max(_takes_effect_at(db, one), db.now)
        in_time = (j.attempts or j.run_at <= latest for j in waiting[one.case_id])
        if not (one.ended_at or one.expired or any(in_time)):
            yield f"No job will act on deadline {one.id}."
    for one in db.mail_message.values():
        is_queued = one.job_id and db.jobs_job[one.job_id].state != "done"
        if not (one.sent_at or one.held_for_id or one.discarded_because or is_queued):
            yield f"Message {one.id} is neither sent, waiting nor visibly failed."


def nobody_is_deemed_without_a_notice_that_left(db):
    notices = db.grouped("cases_consultee_notices", "consultee_id")
    responses = db.grouped("cases_response", "consultee_id")
    for one in db.cases_consultee.values():
        deadline = db.cases_deadline[one.deadline_id]
        messages = [db.mail_message[link.message_id] for link in notices[one.id]]
        delivered = [m for m in messages if m.sent_at and not m.is_misdirected]
        left = [m.sent_at for m in delivered if m.queued_at >= deadline.set_at]
        was_told = any(sent_at < deadline.due_at for sent_at in left)
        in_time = any(not response.is_late for response in responses[one.id])
        if one.standing in ("deemed", "forfeited") and not (was_told and deadline.expired):
            yield f"Consultee {one.id} is {one.standing} with no notice, or before its deadline."
        if one.standing == "unnotified" and was_told and deadline.expired:
            yield f"Consultee {one.id} was notified in time, and is flagged as if it was not."
        if in_time != (one.standing == "answered"):
            yield f"Consultee {one.id} is {one.standing}, which its responses do not bear out."
        if one.standing == "awaited" and deadline.expired:
            yield f"Consultee {one.id} is still awaited after its deadline."


def every_acknowledged_position_is_held(db):
    """The event that acknowledges a response holds a digest of what it said."""
    positions, files = db.grouped("cases_position", "response_id"), defaultdict(list)
    for link in db.cases_response_files.values():
        files[link.response_id].append(db.files_storedfile[link.storedfile_id].sha256)
    held = Counter()
    for one in db.cases_response.values():
        said = [
            (p.change_id, p.unchanged_id, p.verdict, p.counter_s, p.reasons)
            for p in positions[one.id]
        ]
        orders = set(permutations(files[one.id]))
        held.update((one.organisation_id, _sha256([said, order])) for order in orders)
    said = (one for one in db.audit_event.values() if _family(one.kind) == "response")
    for key in Counter((one.organisation_id, one.data["digest"]) for one in said) - held:
        yield f"A response that organisation {key[0]} was told is recorded is lost or altered."


def the_chain_verifies(db):
    previous = ""
    for number, one in enumerate(db.audit_event.values(), start=1):
        at = (
            t.replace(tzinfo=UTC).isoformat("T", "microseconds") for t in (one.at, one.recorded_at)
        )
        who = (one.actor_id, one.actor_name, one.organisation_id, one.private_to_id)
        parts = [previous, number, *at, *who, one.subject, one.kind, one.summary, one.data]
        if (one.number, one.previous_hash, one.hash) != (number, previous, _sha256(parts)):
            yield f"The chain breaks at event {number}."
            return
        previous = one.hash


def every_published_difference_has_a_cause(db):
    books = {pk: {} for pk in (None, *db.rulebook_edition)}
    for one in db.rulebook_placement.values():
        books[one.edition_id][one.entry_id] = db.rulebook_entryversion[one.version_id]
    amendments = db.grouped("publishing_amendment", "edition_id")
    amended = {one.entry_id for one in db.publishing_amendment.values()}
    published = db.grouped("publishing_publication", "edition_id")
    for pk, edition in db.rulebook_edition.items():
        old, new = books[edition.based_on_id], books[pk]
        if edition.kind == "baseline":
            if not all(one.source_id or one.entry_id in amended for one in new.values()):
                yield f"Baseline {pk} holds a rule from no import or amendment."
            continue
        if not published[pk]:
            yield f"Edition {pk} is half published."
        caused = {one.entry_id: _cells(one.after) for one in amendments[pk] if one.entry_id}
        for entry in {*caused, *(e for e in {*old, *new} if old.get(e) != new.get(e))}:
            if caused.get(entry, "no cause") != (new[entry].cells if entry in new else None):
                yield f"Entry {entry} in edition {pk} is not what an amendment made it."
        if edition.kind != "draft":
            yield from filter(None, (_undecided(db, edition, one) for one in amendments[pk]))


def one_book_is_in_force(db):
    """No edition starts outside its timetable or before its base, and its SRTs start with it."""
    for pk, edition in db.rulebook_edition.items():
        if edition.kind in ("baseline", "draft"):
            continue
        timetable, since = db.rulebook_timetable[edition.timetable_id], edition.in_force_on
        year, period = timetable.year, timetable.period
        following = (year, "subsidiary") if period == "principal" else (year + 1, "principal")
        if not _change_date(db, year, period) <= since < _change_date(db, *following):
            yield f"Edition {pk} starts on {since}, outside its timetable."
        base = db.rulebook_edition[edition.based_on_id]
        if base.kind != "draft" and since < (base.in_force_on or since):
            yield f"Edition {pk} starts before its base."
        if edition.major in (1, 3):
            yield f"Edition {pk} puts Draft Rules in force."
    for srt in db.network_srt.values():
        edition = db.rulebook_edition.get(srt.edition_id)
        if edition and not srt.cause and srt.valid_from != edition.in_force_on:
            yield f"SRT {srt.id} does not start with the edition that issued it."
    for pk, made in db.grouped("publishing_datecorrection", "edition_id").items():
        if db.rulebook_edition[pk].in_force_on != made[-1].in_force_on:
            yield f"Edition {pk} does not have the date that it was corrected to."


def every_open_case_has_someone_to_act_or_a_deadline(db):
    deadlines, cases = db.grouped("cases_deadline", "case_id"), db.cases_case.values()
    appealed = {one.case_id for one in db.cases_appeal.values() if not one.ruling}
    revising = {
        (one.route_id, one.timetable_id)
        for one in cases
        if one.procedure_key == "revision" and one.stage_key not in ("decided", "closed")
    }
    for case in cases:
        stage = PROCEDURES[case.procedure_key].stage(case.stage_key)
        running = [one for one in deadlines[case.id] if not one.ended_at]
        name = f"Case {case.id} ({case.procedure_key}, {stage.key})"
        if {one.limit_key for one in running} != ({stage.limit.key} if stage.limit else set()):
            yield f"{name} has these deadlines running: {[one.limit_key for one in running]}."
        if len(running) != len({one.organisation_id for one in running}):
            yield f"{name} has two deadlines running for one party."
        # A TOVR can be appealed while it still has other steps to take.
        runs_on = case.procedure_key.startswith("tovr") and stage.key not in ("appealed", "closed")
        is_either = stage.key == "decided" or runs_on
        if not is_either and (stage.key == "appealed") != (case.id in appealed):
            yield f"{name} is at odds with its open appeals."
        awaits_rules = (
            case.procedure_key == "cycle" and (case.route_id, case.timetable_id) in revising
        )
        if not (running or stage.waits_for or awaits_rules or stage.key in ("closed", "withdrawn")):
            yield f"{name} waits for nobody."


def what_is_kept_for_speed_matches_its_source(db):
    titles = {one.proposal_id: one.title for one in db.proposals_revision.values()}
    for one in db.proposals_proposal.values():
        current = db.proposals_revision[one.current_id].title if one.current_id else titles[one.id]
        shared = db.proposals_revision[one.shared_id].title if one.shared_id else current
        if (one.current_title, one.shared_title) != (current, shared):
            yield f"Proposal {one.id} is listed under the wrong title."
    consulted = {one.case_id for one in db.cases_round.values()}
    for one in db.cases_case.values():
        if bool(one.is_consulted) != bool(one.number and one.id in consulted):
            yield f"Case {one.id} is wrong about whether it was put to consultation."
    contents = {one.edition_id: one.stretches for one in db.rulebook_contents.values()}
    for pk, placed in db.grouped("rulebook_placement", "edition_id").items():
        printed = ((one.position, db.rulebook_entryversion[one.version_id]) for one in placed)
        listed = {at: one[-1] for one in contents.get(pk, []) for at in range(*one[:2])}
        if listed != {at: version.location for at, version in printed}:
            yield f"The contents of edition {pk} are not those of its entries."


def nothing_on_record_has_changed(earlier, db):
    for table in WRITTEN_ONCE:
        if set(earlier.raw[table]) - set(db.raw[table]):
            yield f"A row of {table} has been changed or lost."
    for pk, old in earlier.cases_response.items():
        if db.cases_response.get(pk) not in (old, old._replace(confidential=True)):
            yield f"Response {pk} has changed, other than by being made confidential."
    frozen = {one.edition_id for one in earlier.publishing_publication.values()}
    frozen |= {one.based_on_id for one in earlier.rulebook_edition.values()} - {None}
    was, now = (one.grouped("rulebook_placement", "edition_id") for one in (earlier, db))
    corrected = {one.edition_id: one.in_force_on for one in db.publishing_datecorrection.values()}
    for pk in frozen:
        edition = earlier.rulebook_edition[pk]
        edition = edition._replace(in_force_on=corrected.get(pk, edition.in_force_on))
        if (edition, was[pk]) != (db.rulebook_edition.get(pk), now[pk]):
            yield f"Edition {pk} has changed since it was published."
    for one in earlier.publishing_publication.values():
        old, new = (d.documents_document[one.commentary_id] for d in (earlier, db))
        if old.html != new.html or old.file_id not in (None, new.file_id):
            yield f"The commentary on edition {one.edition_id} has changed."


GUARANTEES = (
    each_change_has_its_event_and_its_mail,
    each_passing_took_effect_once_at_its_instant,
    lateness_follows_the_stored_instant,
    all_later_work_is_a_job,
    nobody_is_deemed_without_a_notice_that_left,
    every_acknowledged_position_is_held,
    the_chain_verifies,
    every_published_difference_has_a_cause,
    one_book_is_in_force,
    every_open_case_has_someone_to_act_or_a_deadline,
    what_is_kept_for_speed_matches_its_source,
)


def _family(kind):
    """Which rows an event of this kind stands for, one for one."""
    if kind.startswith(("response.recorded", "response.late", "step.")):
        return kind.partition(".")[0]
    return (
        kind
        if kind in ("case.decided", "appeal.lodged", "edition.published", "edition.redated")
        else None
    )


def _recorded_rows(db):
    for one in db.cases_response.values():
        round = db.cases_round[db.cases_consultee[one.consultee_id].round_id]
        yield _subject(db, round.case_id), "response"
    for one in db.cases_filing.values():
        yield _subject(db, one.case_id), "step"
    for one in db.cases_decision.values():
        if db.cases_case[one.case_id].proposal_id:
            yield _subject(db, one.case_id), "case.decided"
    for one in db.cases_appeal.values():
        edition = f"rulebook.edition:{one.edition_id}"
        yield _subject(db, one.case_id) if one.case_id else edition, "appeal.lodged"
    for one in db.publishing_publication.values():
        yield f"rulebook.edition:{one.edition_id}", "edition.published"
    for one in db.publishing_datecorrection.values():
        yield f"rulebook.edition:{one.edition_id}", "edition.redated"


def _change_date(db, year, period):
    for cycle in db.cases_cycle.values():
        timetable = db.rulebook_timetable[cycle.timetable_id]
        if (timetable.year, timetable.period) == (year, period):
            return cycle.change_date
    return usual_change_date(year, period)


def _passings(db):
    """A deadline that is extended after it has passed can pass again."""
    versions = [*db.cases_historicaldeadline.values(), *db.cases_deadline.values()]
    passed = {(one.id, one.due_at) for one in versions if one.expired}
    return [(db.cases_deadline[pk], due_at) for pk, due_at in passed]


def _responses_in_time(db, deadline):
    consultees = {one.id for one in db.cases_consultee.values() if one.deadline_id == deadline.id}
    responses = db.cases_response.values()
    return [one for one in responses if one.consultee_id in consultees and not one.is_late]


def _effect(event):
    first, _, second = event.kind.partition(".")
    if first == "consultee" and second in SILENCES:
        return event.subject, f"silence of {event.data['about']}", event.at
    if second == "lapsed" or event.kind in ("deadline.overdue", "round.closed"):
        return event.subject, second, event.at
    return None


def _undecided(db, edition, amendment):
    change, outcome = (
        db.proposals_change[amendment.change_id],
        db.cases_outcome.get(amendment.outcome_id),
    )
    if outcome is None:  # Final Rules take back what the draft proposed, if it was withdrawn
        return None if edition.kind == "final" else f"Amendment {amendment.id} has no decision."
    if not outcome.decision_id:
        return f"Amendment {amendment.id} follows a ruling that was never issued."
    is_adopted = outcome.result in ("accept", "amend") and not change.srt
    if is_adopted and _cells(amendment.after) != _cells(outcome.content or change.content):
        return f"Amendment {amendment.id} is not what was decided."
    return None


def _subject(db, case_id):
    proposal_id = db.cases_case[case_id].proposal_id
    return f"proposals.proposal:{proposal_id}" if proposal_id else f"cases.case:{case_id}"


def _limit(db, deadline):
    return PROCEDURES[db.cases_case[deadline.case_id].procedure_key].limit(deadline.limit_key)


def _grace():
    return timedelta(seconds=settings.GRACE_SECONDS)


def _takes_effect_at(db, deadline):
    stages = PROCEDURES[db.cases_case[deadline.case_id].procedure_key].stages
    awaited = {one.waits_for for one in stages if one.limit == _limit(db, deadline)}
    return deadline.due_at + _grace() if "operator" in awaited else deadline.due_at


def _cells(content):
    return content["cells"] if content else None


def _sha256(value):
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()
