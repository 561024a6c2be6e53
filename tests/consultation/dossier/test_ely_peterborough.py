"""The demo's dossier has each kind of fact that a real one, compiled from mailboxes, has."""

import hashlib
from datetime import date
from io import BytesIO

from pypdf import PdfReader

from consultation.cases.models import Case
from consultation.demo import ely_peterborough, loader, story
from consultation.dossier import scope, verification
from tests.consultation.dossier.reading import as_zip, composed, unpacked
from tests.pdfs import text_of
from tests.world import london

KINDS_OF_FACT = {
    "talks before the window": "under discussion since last October",
    "a Condition and what it asks": "Condition D2.2.3 Network Rail: Draft Rules issued",
    "its due date": "5pm on Fri 1 April 2022 D-59",
    "the window for consulting": "From 25 February 2022, this record has 2 notices and 1 minuted",
    "the Draft Rules' date": "Met: done at 10am on Fri 1 April 2022",
    "the date for responses": "5pm on Fri 6 May 2022 D-54",
    "responses received": "Freightliner: met, at 10am on Wed 4 May 2022",
    "a response not received": "CrossCountry: no response",
    "the Final Rules' date": "Met: done at 10am on Fri 15 July 2022",
    "site work": "Notes of the timing runs and signal box visits",
    "evidence shared late, with a caveat": "added 22 March 2022, after submission, by Network "
    "Rail. Model results, not yet assured",
    "timing points": "are mandatory timing points",
    "headways": "Manea to Stonea 3",
    "values that are indicative": "The headways are indicative",
    "allowances": "Approaching March Both directions [1]",
    "running times": "MANEA to MARCH: amend running time",
    "adjustments": "Freight leaving the Up yard Slow exit {1}",
    "margins": "Freight passes from Whitemoor 3½",
    "who asked for a deferral": "Greater Anglia and Freightliner asked to wait",
    "the deferral": "Deferred to the 2023 Subsidiary timetable",
    "what came back": "Carried forward from",
    "the version that proposed it": "Proposed in Anglia 2023 version 3.0 (Draft Rules, 1 April",
    "the version that settled it": "Published in Anglia 2023 version 4.0 (Final Rules, 15 July",
    "wording changed after the draft": "Altered in revision 2, 29 June 2022",
    "a rule new in the Final Rules": "Passenger margin at Ely West Junction",
    "a forum's time and venue": "At 10am on Mon 27 June 2022. Venue: Colchester, and online.",
    "a forum's outcome": "the timing loads to model. Outcome: deferred.",
    "what returned to a forum": "Deferred from Anglia TPR forum, 13 January 2022",
    "a workshop": "Anglia TPR workshop, 6 April 2022",
    "who attended": "GB Railfreight Attended Timetable manager",
    "who did not": "Absent: Freightliner",
    "what was agreed": "Passenger running times were agreed",
    "a reluctant acceptance": "GB Railfreight queried the rise",
    "a request for information": "asked to see the assumptions",
    "an action": "Action for Network Rail, by 20 July 2022: Ask Whittlesea signal box",
    "a meeting that was not held": "Not held: there were no other freight times",
    "an objection": "Objects. Nothing explains why freight needs longer",
    "its answer": "Answer, 15 July 2022: A freight train is longer",
    "who assured it, and when": "by Second planner, at 10am on Thu 23 June 2022",
    "the model's grade": "The model Suitable",
    "a warning": "The train set-up Warning The standard braking rates",
    "a failure": "Change 1 Failed Worked by an older method",
    "technical against planning value": "Technical value 3 min 13 s. Planning value 3½ min",
    "the method, by clause": "1.6.4",
    "a margin's parts": "First train clears the junction",
    "who was written to": "Greater Anglia: left at 10am on Fri 1 April 2022",
    "the Decision Criteria": "(a) The network's capability; (c) Train performance",
}


def test_the_dossier_for_the_line_has_every_kind_of_fact(db):
    first, second = loader.begin(2023, date(2022, 8, 6))
    stories = [ely_peterborough.principal(first), ely_peterborough.subsidiary(second)]
    story.play(stories, until=london("2022-08-06T10:00"))
    planner, line = first.planner, scope.find_place(first.route, line="ea1560")

    files = unpacked(as_zip(planner, line))

    text = text_of(files["dossier.pdf"])
    assert [kind for kind, words in KINDS_OF_FACT.items() if words not in text] == []
    assert "/StructTreeRoot" in PdfReader(BytesIO(files["dossier.pdf"])).trailer["/Root"]
    listed = [row.split("  ", 1) for row in files.pop("manifest.sha256").decode().splitlines()]
    assert {name: sha256 for sha256, name in listed} == {
        name: hashlib.sha256(content).hexdigest() for name, content in files.items()
    }
    for enclosed in ("model-results.csv", "assurance-report.txt", "v4.0-commentary", "-minutes"):
        assert any(enclosed in name for name in files)

    for case in Case.objects.filter(proposal__current__title__startswith="Timing"):
        words, _ = composed(first.operators["Freightliner"], case)
        assert "D-59 for the timetable that starts on 11 December 2022" in words
        assert "D-59 for the timetable that starts on 21 May 2023" in words
        assert KINDS_OF_FACT["talks before the window"] in words
        assert KINDS_OF_FACT["an objection"] not in words  # it is about another proposal
    assert "are intact" in verification.verify()
