"""Nothing private reaches another operator, by any way out of the system.

Each private place holds a mark of its own. Metro and the planners are the rightful readers, and
between them must find every mark. Freight, which is on the route and is consulted, must find none.
"""

import re

from consultation.cases.models import Case
from consultation.dossier import scope
from consultation.following import follows
from proposals.models import Proposal
from tests.consultation.dossier.reading import everything
from tests.consultation.leaks.planting import BAIT, OPEN, Planting
from tests.consultation.leaks.reading import Reader, every_address
from tests.consultation.tovr.conftest import Requests
from tests.forms import words
from tprflow.mail import digest


def test_nothing_private_reaches_another_operator(world):
    for person in (world.metro, world.freight):
        follows.follow(person, world.route)
        digest.choose(person, wanted=True)
    planted = Planting(world)
    metro, planner, freight = (
        Reader(world, one) for one in (world.metro, world.planner, world.freight)
    )
    addresses = list(every_address(world))
    lists = [one for one in addresses if re.fullmatch(r"/api/v1/\w+", one)]
    starts = ["/", f"/search/?q={BAIT}", *(f"{one}?limit=500" for one in lists)]
    whitton = scope.find_place(world.route, line="", location="Whitton Junction")

    for reader in (metro, planner):
        reader.crawl(starts, skipping="^/calculators|^/rules/.*(\\?|pdf)|^/proposals/new")
    metro.collect([planted.decided])
    planner.collect([])
    assert planted.marks - metro.marks() - planner.marks() == set()
    assert any("/letters/" in one for one in metro.found["page"]["zqletter"])
    ways = {"page", "search", "export", "feed", "mail", "dossier", "api"}
    assert {way for way in ways if planted.marks & {*metro.found[way], *planner.found[way]}} == ways

    revisions = (
        f"/proposals/{one.pk}/?revision={n}" for one in Proposal.objects.all() for n in "23"
    )
    freight.crawl([*starts, *addresses, *revisions, *metro.visited, *planner.visited])
    freight.crawl(planted.book_addresses)
    assert freight.found["book"][OPEN] >= set(planted.book_addresses)
    freight.collect([whitton, planted.revised, *Case.objects.filter(procedure_key="revision")])
    for case in planted.access:
        freight.note("dossier", str(case), everything(world.freight, case))
    assert {way for way in ways if OPEN in freight.found[way]} == ways
    leaks = {
        (mark, way, where)
        for way, marks in freight.found.items()
        for mark in marks.keys() & planted.marks
        for where in marks[mark]
    }
    assert not leaks, "\n".join(map(str, sorted(leaks)))
    titles = [
        "zqdrafttitle",
        "zqunnotifiedtitle",
        "zqrevisedtitle",
        "7q77",
        "zqstudytitle",
        "zqblocktitle",
    ]
    for address, guesses in [
        ("/search/", planted.marks),
        ("/proposals/", titles),
        ("/requests/", titles),
    ]:
        assert metro.confirmed(address, titles), address
        assert freight.confirmed(address, guesses) == [], address


def test_a_consulted_operator_is_not_told_whose_tovr_it_is(world):
    requests = Requests(world)
    case = requests.submit("tovr-1")
    requests.consult(case)
    address = case.get_absolute_url()
    assert "Freight" in words(world.client(world.planner).get(address))
    for page in ("", "respond/", "history/", "steps/withdraw/"):
        assert "Freight" not in words(world.client(world.metro).get(address + page))
