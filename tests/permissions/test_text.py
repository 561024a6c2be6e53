"""What people type stays text, wherever it comes out. All of the scene's is awkward."""

import csv
import re
from email import message_from_bytes, policy
from html import unescape
from io import BytesIO, StringIO
from urllib.parse import urlencode
from zipfile import ZipFile

import pytest
from django.core import mail
from icalendar import Calendar
from lxml import etree

from consultation.books import book
from consultation.cases.models import Case
from consultation.dossier import scope
from consultation.dossier.services import compose_pdf
from tests.pdfs import text_of
from tests.permissions.awkward import HEADER, MARKUP
from tests.permissions.table import ROWS
from tprflow.documents.models import Document
from tprflow.files import pdf
from tprflow.files.table import write_csv
from tprflow.mail import smtp
from tprflow.mail.models import Message

pytestmark = pytest.mark.django_db

# Not escaped, or escaped twice. A random token can start with the same two letters.
_LOOSE = re.compile(r""".{0,60}(?:<|"|'|&amp;lt;|&amp;quot;)zq(?![A-Za-z0-9]).{0,20}""")
_MORE_PAGES = [
    *(f"/requests/{{{one}}}/" for one in ("statement", "strategy", "weekly", "settled", "failed")),
    *("/proposals/{withdrawn}/history/", "/proposals/{accepted}/", "/forums/{minuted}/"),
    *("/rules/{final_at}/changes/", "/cycles/revisions/{finalised}/"),
]
_DOSSIERS = ("decided_case", "received_case", "answering", "finalised", "consulted", "settled")
_FORMULAS = ("=1", "+1", "-1", "@A1", "\t=1", "\r=1")
_MAIL_HEADERS = {
    *("Content-Type", "MIME-Version", "Content-Transfer-Encoding", "Subject", "From", "To"),
    *("Date", "Message-ID", "Auto-Submitted", "Comments", "X-Unsent"),
}


def opened(scene, visitors, content_type):
    """Everything of one type that the table lets anyone open."""
    for row in (row for row in ROWS if row.method == "GET"):
        for name in row.allowed:
            visit = visitors.open(name, row.url(scene))
            if content_type in visit.response["Content-Type"]:
                yield row, visit


def test_in_pages(scene, visitors):
    visits = [visit for _, visit in opened(scene, visitors, "text/html")]
    visits += [visitors.open("planner", one.format_map(scene.names)) for one in _MORE_PAGES]
    shown = set()
    for visit in visits:
        assert _LOOSE.findall(visit.response.text) == []
        shown |= scene.say.found_in(unescape(visit.response.text))
    in_letters = Document.objects.values_list("html", flat=True)
    assert sorted(scene.say.said - shown - scene.say.found_in(unescape("".join(in_letters)))) == []


def test_in_what_is_given_back_from_an_address_or_a_refused_form(scene, visitors):
    typed = MARKUP + HEADER
    for name, url, field in [
        ("operator", "/search/", "q"),
        ("operator", "/proposals/", "q"),
        ("operator", "/rules/{book_at}/", "q"),
        ("operator", "/network/srts/", "origin"),
        ("operator", "/dossiers/", "location"),
        ("planner", "/network/locations/wessex/match/", "location"),
    ]:
        query = urlencode({field: typed})
        page = visitors.send(name, "GET", f"{url.format_map(scene.names)}?{query}").response.text
        assert (_LOOSE.findall(page), MARKUP in unescape(page)) == ([], True), url
    for name in ("admin", "operator", "stranger"):  # invalid, not allowed, and signed out
        page = visitors.send(name, "POST", "/manage/days/", {"name": typed, MARKUP: "1"})
        page = page.response.text
        assert (_LOOSE.findall(page), MARKUP in unescape(page)) == ([], True), name


def test_in_pdfs(scene):
    """Each is checked as HTML. One is rendered, and read back."""
    world = scene.world
    dossiers = [
        compose_pdf(scope.of_case(world.admin, case), str(case))[0]
        for case in Case.objects.filter(pk__in=[scene.names[one] for one in _DOSSIERS])
    ]
    books = [book.as_html(world.book, against=one) for one in (None, world.baseline)]
    for source in (*Document.objects.values_list("html", flat=True), *books, *dossiers):
        assert _LOOSE.findall(source) == []
        assert scene.say.found_in(unescape(re.sub("<[^>]*>", "", source)))
    minutes = Document.objects.get(name__endswith="minutes.pdf").html
    typed = {one.replace(" ", "") for one in scene.say.found_in(unescape(minutes))}
    printed = text_of(pdf.render(minutes)).replace(" ", "")
    assert len(typed) > 5
    assert {one for one in typed if one not in printed} == set()


def test_in_mail_and_a_dossiers_copies_of_it(scene):
    one_of_each = {message.letter: message for message in Message.objects.all()}
    for message in one_of_each.values():
        smtp.transmit(message)
    _, enclosed = compose_pdf(scope.of_case(scene.world.admin, scene.decided), "")
    copies = [one.content for one in enclosed if one.path.endswith(".eml")]
    assert (len(mail.outbox), bool(copies)) == (len(one_of_each), True)
    sent = [one.message().as_bytes() for one in mail.outbox]
    messages = [message_from_bytes(raw, policy=policy.default) for raw in sent + copies]
    for message in messages:
        assert set(message.keys()) <= _MAIL_HEADERS
        assert (message.get_content_type(), len(message["To"].addresses)) == ("text/plain", 1)
        assert "&quot;" not in message["Subject"] + message.get_content()
    assert any(MARKUP in message["Subject"] for message in messages)


def test_in_the_calendar(scene, visitors):
    content = visitors.open("stranger", "/calendar/{feed}".format_map(scene.names)).content
    events = Calendar.from_ical(content).walk("VEVENT")
    assert not [event for event in events if "X-ZQ" in event]
    [forum, *_] = (event for event in events if "location" in event)
    assert scene.say.found_in(forum["location"]) == {f"=Room 1{MARKUP}"}
    assert MARKUP in forum["summary"]


def test_in_spreadsheets(scene, visitors):
    more = [
        f"/{one}/?format={kind}" for one in ("proposals", "requests") for kind in ("csv", "xlsx")
    ]
    visits = [visitors.open("operator", url) for url in more]
    visits += [v for kind in ("text/csv", "spreadsheet") for _, v in opened(scene, visitors, kind)]
    typed = []
    for content in {
        *(visit.content for visit in visits),
        write_csv([MARKUP], [[one] for one in _FORMULAS]),
    }:
        if content.startswith(b"PK"):
            with ZipFile(BytesIO(content)) as workbook:
                sheet = etree.fromstring(workbook.read("xl/worksheets/sheet1.xml"))
                assert sheet.findall(".//{*}f") + sheet.findall(".//{*}hyperlink") == []
                cells = list(etree.fromstring(workbook.read("xl/sharedStrings.xml")).itertext())
        else:
            cells = [c for row in csv.reader(StringIO(content.decode("utf-8-sig"))) for c in row]
            assert [cell for cell in cells if re.match(r"\s*[=+@-]", cell)] == []
        typed.append(any(MARKUP in cell for cell in cells))
    assert typed.count(True) >= 7  # two lists in each form, the book, the response sheet, and ours


def test_in_a_downloads_name(scene, visitors):
    url = "/proposals/{consulting}/evidence/{evidence}/".format_map(scene.names)
    raw = visitors.open("rival", url).response.serialize_headers()
    headers = message_from_bytes(raw, policy=policy.HTTP)
    assert "X-Zq" not in headers
    assert headers.get_filename() == f"=Survey{MARKUP}__X-Zq:1.html"
    assert headers.get_content_type() == "application/octet-stream"
