"""What is sent to each address in table.txt, so that it works for the people who may send it.

A page's form is sent with what it already holds as well. An address that is not here needs no more.
"""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.consultation.api.calling import GROUNDS
from tests.consultation.api.test_tovrs import TRAIN
from tests.permissions import scene_requests
from tests.permissions.scene import NOW, PASSWORD
from tests.rulebook.network import files as bplan
from tests.rulebook.schedules import files as cif
from tests.world import SAMPLE_PAGE

_REASON = {"reason": "It is needed."}
_LATER = {"day": "2022-12-20", **_REASON}
_NEW = {"draft": ""}
_AGREE = {"verdict": "agree"}
_DISMISSED = {"ruling": "dismissed", "reference": "TTP1", "determination": "It stands."}
_SETTLED = {"publish": "yes", **_REASON}


def _file(content="A note"):
    return SimpleUploadedFile("sent.txt", content.encode())


def _entered(scene):
    source = {"sender": "Control", "received_at": NOW, "files": _file()}
    return source | {"organisation": scene.names["metro"]}


def for_pages(scene):
    return _accounts(scene) | _rules() | _proposals(scene) | _cycles(scene) | _requests(scene)


def _accounts(scene):
    world, new = scene.world, "a longer pass phrase"
    return {
        "/accounts/login/": {"username": world.metro.email, "password": PASSWORD},
        "/accounts/password/reset/": {"email": world.metro.email},
        "/accounts/password/": {
            "old_password": PASSWORD,
            "new_password1": new,
            "new_password2": new,
        },
        "/accounts/tokens/new/": {"name": "Another"},
        "/manage/people/invite/": {
            "name": "New operator",
            "email": "new@example.org",
            "role": "operator",
            "organisation": scene.names["metro"],
        },
        "/manage/people/{person}/": {"name": "Renamed"},
        "/manage/organisations/new/": {"name": "Sleeper", "kind": "passenger"},
        "/manage/organisations/{organisation}/": {"name": "Renamed"},
        "/manage/outbox/{waiting_mail}/discard/": _REASON,
        "/manage/outbox/{sent_mail}/misdirected/": _REASON,
        "/manage/sign-in/": {"roles": "operator"},
        "/manage/lists/operators/": {"pasted": "Coast"},
        "/manage/lists/people/": {"pasted": "Desk, desk@example.org, Freight"},
        "/manage/routes/new/": {"name": "Scotland"},
        "/manage/routes/{stray_route}/merge/?into={route}": {"confirmed": "on"},
        "/manage/routes/{stray_route}/remove/": {"confirmed": "on"},
        "/manage/days/": {"day": "2023-05-10", "name": "A holiday"},
        "/dossiers/": {"route": "wessex", "location": "Whitton Junction"},
        "/forums/new/wessex/": {"starts_at": "2022-12-20T10:00"},
        "/forums/{forum}/edit/": {"venue": "Room 2"},
        "/forums/{forum}/cancel/": _REASON,
        "/forums/{forum}/actions/": {
            "text": "Measure it.",
            "due_on": "2022-12-20",
            "owner": scene.names["metro"],
        },
        "/forums/actions/{issued_action}/close/": {"outcome": "Done."},
    }


def _rules():
    return {
        "/rules/import/": {"file": _file(SAMPLE_PAGE.read_text("utf-8"))},
        "/rules/{baseline_at}/undo/": {"confirmed": "on"},
        "/rules/{baseline_at}/review/{doubt}/": {"cell_2": "2"},
        "/network/locations/wessex/match/?location=Depot": {"other": "DEPOT"},
        "/network/locations/wessex/same-names/": {"matches": "Feltham [FELTHAM]"},
        "/network/bplan/": {"file": _file(bplan.tlk("+05'00"))},
        "/schedules/cif/": {"file": _file(cif.train("C", "FELTHAM 1000, TWCKNHM 1006"))},
        "/calculators/srt/propose/?calculation={run}&book={book}": _NEW | {"timing_load": "158"},
        "/calculators/observed/": {"file": _file("Station,Taken\nWhitton,50\nWhitton,52\n")},
        "/calculators/observed/files/{survey}/": {},
    }


def _proposals(scene):
    world, names = scene.world, scene.names
    grades = {f"grade_{part}": "suitable" for part in ("model", "train_setup", "1")}
    omitted = {"omission": "It does not matter to them."}
    return {
        "/calculators/observed/{observations}/attach/": {"draft": names["draft_revision"]},
        "/proposals/new/{book}/?entry={rule}": _NEW | {"technical_s": "200"},
        "/proposals/new/{book}/running-times/": {
            "pasted": "From,To,Load,Type,Technical\nASHBY,COLE,158//90,P/P,74\n",
            **_NEW,
        },
        "/proposals/{draft}/draft/details/": {"title": "Retitled"},
        "/proposals/{our_draft}/draft/details/": {"title": "Retitled"},
        "/proposals/{draft}/draft/dwell-review/": {"dwell_plan": "A survey."},
        "/proposals/{draft}/draft/changes/1/": _REASON,
        "/proposals/{draft}/draft/evidence/": {"files": _file()},
        "/proposals/{received}/": {"text": "A comment."},
        "/proposals/{received}/evidence/": {"files": _file(), "description": "Timings"},
        "/proposals/{received}/revisions/1/assure/": grades,
        "/proposals/{received}/notify/": {"supported": "yes", "comments": "Sound.", **omitted},
        "/proposals/{received}/withdraw/": _REASON,
        "/proposals/{consulting}/notify/more/": {"operators": world.charter.organisation_id},
        "/proposals/{consulting}/deadline/": _LATER,
        "/proposals/{consulting}/respond/": _AGREE,
        "/proposals/{consulting}/respond/on-behalf/": _AGREE | _entered(scene),
        "/proposals/{consulting}/withdraw/": _REASON,
        "/proposals/{deciding}/decide/": {"result_1": "accept", **GROUNDS},
        "/proposals/{decided}/appeal/": _appeal(scene) | {"changes": names["amended"]},
        "/proposals/{decided}/appeals/{appeal}/": _DISMISSED,
        "/proposals/{decided}/findings/": {"findings": "It holds."},
        "/publish/clashes/{clash}/{book_timetable}/": _SETTLED,
        "/rules/{book_at}/date/": {"in_force_on": "2022-12-01", **_REASON},
        "/rules/{final_at}/appeal/": {"grounds": "Unfair."},
        "/appeals/{edition_appeal}/": _DISMISSED,
    }


def _appeal(scene):
    entered = {"organisation": scene.world.charter.organisation_id, "lodged_at": NOW}
    return {"grounds": "Unfair.", **entered}


def _cycles(scene):
    names, answering = scene.names, "/cycles/revisions/{answering}"
    change, sheet = names["drafted"], f"Reference,Response\n{names['drafted_as']},agree\n"
    return {
        "/cycles/{cycle}/draft/": {"route_cycles": names["drafting"]},
        "/cycles/offsets/principal/": {"weeks_D-64": 65},
        "/cycles/{cycle}/change-date/": {"day": "2023-12-17", **_REASON},
        "/cycles/{cycle}/milestones/D-26/": {"day": "2023-06-08", **_REASON},
        "/cycles/revisions/{clashing}/clashes/{cycle_clash}/": _SETTLED,
        f"{answering}/deadline/": _LATER,
        f"{answering}/respond/?operator={{metro}}": _entered(scene)
        | {f"verdict_{change}": "agree"},
        f"{answering}/respond/upload/?operator={{metro}}": {"file": _file(sheet)},
        f"{answering}/respond/rules/{{unchanged}}/?operator={{metro}}": _entered(scene)
        | {"reasons": "It is wrong."},
        f"{answering}/board/": {"changes": change, "result": "reject", **GROUNDS},
        f"{answering}/board/changes/{{drafted}}/": {"result_1": "reject", **GROUNDS},
        f"{answering}/board/objections/{{objection}}/": {f"answer_{names['objection']}": "Noted."},
    }


def _requests(scene):
    world, trains = scene.world, scene_requests.Trains(scene.world)
    tovr = trains.train(route=world.route.pk, headcode="1A09") | {"submit": "", "option": "tovr-2"}
    opening = {
        f"/requests/new/{key}/": scene_requests.answers(world, key) for key in scene_requests.ACCESS
    }
    return opening | {
        "/requests/tovr/": tovr,
        "/requests/{failed}/resubmit/": tovr,
        "/requests/{tovr}/": {"text": "A comment."},
        "/requests/{tovr}/steps/fail/": {"reasons": "No source."},
        "/requests/{tovr}/steps/withdraw/": {"reasons": "Not needed."},
        "/requests/{study}/steps/challenge/": {"severity": "2", "reasons": "It is routine."},
        "/requests/{consulted}/": {"text": "A comment."},
        "/requests/{consulted}/respond/": _AGREE,
        "/requests/{statement}/notify/more/": {"operators": world.charter.organisation_id},
        "/requests/{statement}/deadline/": _LATER,
        "/requests/{strategy}/respond/": _AGREE,
        "/requests/{weekly}/respond/on-behalf/": _AGREE | _entered(scene),
        "/requests/{settled}/appeal/": _appeal(scene),
        "/requests/{settled}/appeals/{settled_appeal}/": _DISMISSED,
    }


def for_api(scene, person):
    """Each person names a file that they uploaded themselves."""
    names, own = scene.names, {"file": scene.uploads.get(person, 1)}
    train = TRAIN | {"starts_on": "2023-03-06", "headcode": "1A09"}
    change = {"action": "amend", "rule": names["other_rule"], "technical_s": 300}
    edition = {"based_on": names["book"], "proposals": [names["accepted"]]}
    bodies = {
        "calculators/srt": {"technical_s": [193]},
        "files": {"file": _file()},
        "editions": edition | {"in_force_on": "2022-12-04"},
        "editions/{book}/corrections": {"in_force_on": "2022-12-01", **_REASON},
        "editions/{draft_rules}/respond": {
            "positions": [{"rule": names["unchanged"], "verdict": "object", "reasons": "Wrong."}]
        },
        "imports": own,
        "proposals": {"edition": names["book"]},
        "proposals/{draft}/draft": {"title": "Retitled"},
        "proposals/{our_draft}/draft": {"title": "Retitled"},
        "proposals/{draft}/draft/changes": {"changes": [change]},
        "proposals/{draft}/draft/evidence": own,
        "proposals/{received}/notify": {"is_supported": True, "comments": "Sound."},
        "proposals/{received}/withdraw": _REASON,
        "proposals/{consulting}/respond": {"revision": 1, **_AGREE},
        "proposals/{deciding}/decide": {"rest": "accept", **GROUNDS},
        "proposals/{decided}/appeal": {"changes": [1], "grounds": "Unfair."},
        "appeals/{appeal}/determine": _DISMISSED,
        "appeals/{edition_appeal}/determine": _DISMISSED,
        "tovrs": train | {"route": "wessex", "procedure": "tovr-2"},
        "tovrs/check": train,
        "tovrs/{tovr}/steps": {"action": "fail", "reasons": "No source."},
        "tovrs/{consulted}/respond": _AGREE,
    }
    return {f"/api/v1/{address}": body for address, body in bodies.items()}
