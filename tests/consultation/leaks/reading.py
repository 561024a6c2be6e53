"""Looking for marks as one person, by every way out."""

import re
from collections import Counter, defaultdict
from functools import cache
from html import unescape
from io import BytesIO
from itertools import islice, product
from urllib.parse import urljoin, urlsplit
from zipfile import ZipFile

from django.urls import resolve

from consultation.cases.models import Appeal, Case, Position
from consultation.cycles.models import ReplyLetter
from consultation.following import calendars
from consultation.forums.models import Action, Meeting
from proposals.models import Change, Evidence, Proposal
from rulebook.models import Edition
from tests.consultation.api.calling import Api
from tests.consultation.dossier.reading import as_zip
from tests.forms import words
from tests.pdfs import text_of
from tests.permissions.table import routes
from tprflow.files.models import StoredFile
from tprflow.mail.models import Message

_MARK = re.compile(r"zq[a-z]+|\b7q77\b")
_RANDOM = re.compile(r'csrfmiddlewaretoken" value="\w+|/calendar/[\w-]+')
_LINK = re.compile(r'href="([^"#]+)')
_MOST_ALIKE = 3  # of addresses that differ only in what their queries ask for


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
        self.note(
            "feed",
            "calendar",
            readable(self.browser.get(calendars.issue_feed(self.person)).content),
        )
        for subject in subjects:
            self.note("dossier", str(subject), readable(as_zip(self.person, subject)))

    def confirmed(self, address, guesses):
        """Those for which a search differs from one for nothing. Even a count would be a leak."""

        def answer(guess):
            return words(self.browser.get(f"{address}?q={guess}")).replace(guess, "")

        nothing = answer("zqnothing")
        return [guess for guess in guesses if answer(guess) != nothing]


def way_out(address):
    ways = {
        "^/api/": "api",
        "^/rules/.*/files/.": "book",
        "format=|\\.xlsx": "export",
        "^/search/": "search",
    }
    return next((way for sign, way in ways.items() if re.search(sign, address)), "page")


@cache
def readable(content):
    if content.startswith(b"%PDF"):
        return text_of(content)
    if content.startswith(b"PK"):  # a workbook is one too
        with ZipFile(BytesIO(content)) as archive:
            return " ".join(f"{name} {readable(archive.read(name))}" for name in archive.namelist())
    return content.decode(errors="replace").replace("\r\n ", "")  # a calendar folds its lines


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
    for route in (f"/{one}" for one in routes() if "^" not in one):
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
