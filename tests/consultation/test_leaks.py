"""Nothing private reaches another operator, by any way out of the system.

Each private place holds a mark of its own. Metro and the planners are the rightful readers, and
between them must find every mark. Freight, which is on the route and is consulted, must find none.
"""

import re
from collections import Counter, defaultdict
from datetime import date, timedelta
from functools import cache
from html import unescape
from io import BytesIO
from itertools import islice, product
from urllib.parse import urljoin, urlsplit
from zipfile import ZipFile

from django.urls import URLResolver, get_resolver, resolve

from consultation.cases import appeals, discussion, notices, responses, submitting
from consultation.cases.models import Appeal, Case, Position
from consultation.cycles import board, planning, representations
from consultation.cycles import revision as contents
from consultation.cycles.models import ReplyLetter
from consultation.dossier import ordering, places
from consultation.following import feeds, follows
from consultation.forums import actions, meetings, minutes
from consultation.forums.models import Action, Meeting
from consultation.procedures import PROCEDURES
from consultation.publishing import edition_appeals
from consultation.tovr import submitting as requesting
from proposals import drafting
from proposals.models import Change, Evidence, Proposal
from rulebook.models import Edition
from tests.consultation.api.calling import Api
from tests.consultation.cycles.conftest import Cycling
from tests.consultation.filed import take
from tests.consultation.tovr.conftest import Requests
from tests.forms import words
from tests.pdfs import text_of
from tprflow import clock
from tprflow.files.models import StoredFile
from tprflow.mail import digest
from tprflow.mail.models import Message

OPEN = "zqopen"  # in what everyone may read, to show that Freight's own looking works
BAIT = "lantern"  # beside every mark, for searches to find
_MARK = re.compile(r"zq[a-z]+|\b7q77\b")
_RANDOM = re.compile(r'csrfmiddlewaretoken" value="\w+|/calendar/[\w-]+')
_LINK = re.compile(r'href="([^"#]+)')
_MOST_ALIKE = 3  # of addresses that differ only in what their queries ask for


class Planting:
    def __init__(self, world):
        self.world, self.marks = world, set()
        self.public = {"title": f"{BAIT} {OPEN}", "planned_date": date(2023, 12, 10)}
        requests = Requests(world)  # first, or loading it would wait for every book to be printed
        self.final_rules()
        self.unissued_rulings()
        self.drafts()
        self.confidences()
        self.unissued_minutes()
        self.tovr(requests)
        world.move_to(clock.now() + timedelta(days=1))  # so that the digest goes

    def text(self, name):
        self.marks.add(f"zq{name}")
        return f"{BAIT} zq{name}"

    def files(self, owner, name):
        content = self.text(f"{name}content").encode()
        return [self.world.file(owner, f"{self.text(f'{name}file')}.txt", content)]

    def fill(self, author, proposal, name):
        said = {part: self.text(name + part) for part in ("title", "reason")}
        drafting.describe(author, proposal, what_changed=said["reason"], **said)
        drafting.attach(author, proposal, self.files(author, name), self.text(f"{name}about"))
        change = self.world.amendment()
        change.reason = self.text(f"{name}change")
        change.content["cells"][0] = self.text(f"{name}wording")
        drafting.replace_change(author, proposal, 1, change)
        return proposal

    def draft(self, author):
        return self.world.draft(author=author, **self.public)

    def final_rules(self):
        """A confidential representation, whose answer is in Metro's reply letter too."""
        world, cycling = self.world, Cycling(self.world)
        cycling.propose()
        cycling.issue_draft()
        stance = responses.Stance("object", self.text("representation"))
        said = representations.Submission({cycling.changes()[0].pk: stance})
        source = responses.Source(clock.now(), "", True, self.files(world.metro, "representation"))
        representations.respond(world.metro, cycling.revision, said, source)
        cycling.rule(answer=self.text("letter"))
        edition = cycling.issue_final()
        edition_appeals.lodge(
            world.metro,
            edition,
            grounds=self.text("editionappeal"),
            confidential=True,
            files=self.files(world.metro, "editionappeal"),
        )

    def unissued_rulings(self):
        world = self.world
        cycle = planning.plan(world.admin, date(2024, 6, 2))
        proposal = world.draft(world.amendment(entry=world.entry("any other")), **self.public)
        drafting.describe(world.planner, proposal, timetable=cycle.timetable)
        case = submitting.submit(
            world.planner, proposal, notices.Notice(notices.suggested(proposal))
        )
        world.respond(case, world.freight, "counter", OPEN, 240)
        rulings = {case.proposal.current.changes.get().pk: board.outcomes.Ruling("reject")}
        grounds = board.Grounds(self.text("ruling"), ["c"], self.text("weighing"))
        board.rule(world.planner, contents.of(case), rulings, grounds, answer=self.text("unissued"))

    def drafts(self):
        metro, planner = self.world.metro, self.world.planner
        self.fill(metro, self.draft(metro), "draft")
        self.fill(planner, self.draft(planner), "ours")
        case = submitting.submit(metro, self.fill(metro, self.draft(metro), "unnotified"))
        discussion.comment(planner, case, text=self.text("earlycomment"))
        case = submitting.submit(metro, self.draft(metro))
        notices.notify(
            planner, case, notices.Notice(notices.suggested(case.proposal), True, "Yes.")
        )
        submitting.start_revision(metro, case)
        submitting.submit(metro, self.fill(metro, case.proposal, "revised"))
        submitting.start_revision(metro, case)
        drafting.describe(metro, case.proposal, title=self.text("nextdraft"))
        self.revised = case

    def confidences(self):
        world, metro = self.world, self.world.metro
        case = submitting.submit(world.planner, self.draft(world.planner))

        def private(name):
            return {"confidential": True, "files": self.files(metro, name)}

        world.respond(case, metro, "counter", self.text("superseded"), 240, confidential=True)
        world.respond(case, metro, "counter", self.text("response"), 210, **private("response"))
        for person in world.operators[1:]:
            world.respond(case, person)
        discussion.comment(world.freight, case, text=OPEN)
        discussion.comment(metro, case, text=self.text("comment"), **private("comment"))
        world.decide(case, answers={metro.organisation_id: self.text("answer")})
        changes = case.proposal.current.changes.all()
        appeals.lodge(
            metro, case, changes=changes, grounds=self.text("appeal"), **private("appeal")
        )
        self.decided = case

    def unissued_minutes(self):
        planner, freight = self.world.planner, self.world.freight.organisation
        soon = clock.now() + timedelta(days=3)
        plan = meetings.Arrangements(OPEN, soon, "Room 1", [freight], [self.decided.proposal])
        meeting = meetings.arrange(planner, Meeting(route=self.world.route), plan)
        attendance = {freight.pk: ("attended", self.text("attendees"))}
        notes = {meeting.items.get().pk: self.text("minutes")}
        minutes.save(planner, meeting, attendance=attendance, notes=notes)
        actions.add(planner, meeting, text=self.text("action"), owner=freight, due_on=soon.date())

    def tovr(self, requests):
        """Freight is consulted on its SRTs, and is not to learn of the train."""
        world = self.world
        train = requests.train(starts_on=date(2023, 3, 6), comments=self.text("tovr"))
        requests.train = lambda: train
        given = train | requests.proposal() | {"basis": OPEN, "headcode": "7Q77"}
        self.marks.add("7q77")
        case = requesting.submit(world.metro, PROCEDURES["tovr-1"], given)
        files = self.files(world.metro, "tovr")
        discussion.comment(world.metro, case, text=self.text("tovrcomment"), files=files)
        asked = [world.freight.organisation, world.intercity.organisation]
        take(world.planner, case, "pass", operators=asked)
        for person in (world.freight, world.intercity):
            world.respond(case, person, "counter", OPEN)
        answers = {f"answer_{one.pk}": self.text("tovranswer") for one in asked}
        grounds = {"reasons": self.text("tovrdecision"), "criteria": ["c"], "weighing": "Evenly."}
        take(world.planner, case, "decide", result="accept", **grounds, **answers)


class Reader:
    """One person, and each mark that has reached them, by way out and then by place."""

    def __init__(self, world, person):
        self.person, self.browser, self.api = person, world.client(person), Api(person).client
        self.visited, self.alike = set(), Counter()
        self.found = defaultdict(lambda: defaultdict(set))

    def note(self, way, where, text):
        for mark in _MARK.findall(_RANDOM.sub("", text).casefold()):
            self.found[way][mark].add(where)

    def marks(self):
        return {mark for marks in self.found.values() for mark in marks}

    def crawl(self, addresses, *, skipping="^$"):
        waiting = list(addresses)
        while waiting:
            address = waiting.pop()
            if address in self.visited or re.search(skipping, address):
                continue
            self.visited.add(address)
            client = self.api if address.startswith("/api/") else self.browser
            response = client.get(address)
            assert response.status_code < 500, address
            text = readable(response.getvalue())
            self.note(way_out(address), address, f"{response.headers} {text}")
            waiting += filter(
                self._is_new, (urljoin(address, unescape(one)) for one in _LINK.findall(text))
            )

    def _is_new(self, address):
        parts = urlsplit(address)
        if parts.scheme or parts.path.startswith("/static/") or address in self.visited:
            return False
        is_about_a_case = parts.path.startswith(("/proposals/", "/requests/"))
        if not parts.query and is_about_a_case:
            return True
        keys = re.sub(r"(?<!format)=[^&]*", "", parts.query)
        self.alike[kind := (resolve(parts.path).view_name, keys)] += 1
        return self.alike[kind] <= _MOST_ALIKE

    def collect(self, subjects):
        for message in Message.objects.filter(organisation=self.person.organisation):
            self.note("mail", message.subject, f"{message.subject} {message.body}")
        self.note("feed", "calendar", readable(self.browser.get(feeds.issue(self.person)).content))
        for subject in subjects:
            self.note("dossier", str(subject), readable(ordering.as_zip(self.person, subject)))

    def confirmed(self, address, guesses):
        """Those for which a search differs from one for nothing. Even a count would be a leak."""

        def answer(guess):
            return words(self.browser.get(f"{address}?q={guess}")).replace(guess, "")

        nothing = answer("zqnothing")
        return [guess for guess in guesses if answer(guess) != nothing]


def way_out(address):
    ways = {"^/api/": "api", "format=|\\.xlsx": "export", "^/search/": "search"}
    return next((way for sign, way in ways.items() if re.search(sign, address)), "page")


@cache
def readable(content):
    if content.startswith(b"%PDF"):
        return text_of(content)
    if content.startswith(b"PK"):  # a workbook is one too
        with ZipFile(BytesIO(content)) as archive:
            return " ".join(f"{name} {readable(archive.read(name))}" for name in archive.namelist())
    return content.decode(errors="replace").replace("\r\n ", "")  # a calendar folds its lines


def routes(resolver, prefix="/"):
    for one in resolver.url_patterns:
        if isinstance(one, URLResolver):
            yield from routes(one, prefix + str(one.pattern))
        elif "^" not in str(one.pattern):
            yield prefix + str(one.pattern)


def every_address(world):
    """Every route in the URL list, with the real ids of whatever the word before each id names."""
    named = {
        Proposal: "proposals",
        Case: "requests cases revisions tovrs",
        Change: "workings changes clashes",
        Evidence: "evidence",
        StoredFile: "files",
        Position: "objections",
        Appeal: "appeals",
        ReplyLetter: "letters",
        Meeting: "forums",
        Action: "actions",
        Edition: "editions",
    }
    ids = {
        word: list(model.objects.order_by("-pk").values_list("pk", flat=True))
        for model, names in named.items()
        for word in names.split()
    }
    ids["rules"] = ids["entries"] = [world.entry().entry_id]
    books = ["/".join(map(str, one.address)) for one in Edition.objects.all()]
    for route in routes(get_resolver()):
        parts, choices = re.split(r"(<slug:route>/<int:year>/<version:version>|<[^>]+>)", route), []
        for before, part in zip(parts[::2], parts[1::2], strict=False):
            usual = ids.get(before.strip("/").rpartition("/")[2], [1])
            numbers = [1, 2, 3] if part.endswith(":number>") else usual
            choices.append(
                books if "version" in part else numbers if "int:" in part else ["wessex"]
            )
        # Most pairs of ids name nothing. The true pairs come from the rightful readers' links.
        most = None if len(choices) == 1 or ":number>" in route else 4
        for values in islice(product(*choices), most):
            yield "".join(f"{a}{b}" for a, b in zip(parts[::2], [*values, ""], strict=True))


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
    whitton = places.find(world.route, line="", location="Whitton Junction")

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
    freight.collect([whitton, planted.revised, *Case.objects.filter(procedure_key="revision")])
    assert {way for way in ways if OPEN in freight.found[way]} == ways
    leaks = {
        (mark, way, where)
        for way, marks in freight.found.items()
        for mark in marks.keys() & planted.marks
        for where in marks[mark]
    }
    assert not leaks, "\n".join(map(str, sorted(leaks)))
    titles = ["zqdrafttitle", "zqunnotifiedtitle", "zqrevisedtitle", "7q77"]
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
