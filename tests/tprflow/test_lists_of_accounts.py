"""Adding operators and inviting people by the list."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests import needs
from tests.forms import filled_in, send, words
from tprflow.accounts.models import Organisation, User
from tprflow.console.lists import operators, people, rows
from tprflow.errors import NotAllowed, Refused
from tprflow.files.table import read_table, take_columns, write_xlsx

OPERATORS, PEOPLE = "/manage/lists/operators/", "/manage/lists/people/"


def read(kind, source):
    return kind.read(take_columns(read_table(source, kind.HEADINGS), kind.HEADINGS)).listed


def pasted(kind, text):
    return read(kind, rows.with_headings(text, kind.HEADINGS))


def confirm(client, page, **answers):
    return send(client, page.wsgi_request.get_full_path(), page=page, **answers)


@pytest.mark.parametrize(
    "text",
    [
        'Coast\nHaul, zz\n"Fen, Wash", FW, Freight, fen@example.org',
        "Coast\nHaul\tZZ\nFen, Wash\tfw\tfreight operator\tfen@example.org",
        "E-mail;Type;Operator;ATOC code\n;;Coast;\n;;Haul;ZZ\nfen@example.org;freight;Fen, Wash;FW",
    ],
)
def test_a_list_is_read_with_or_without_headings(db, text):
    assert pasted(operators, text) == [
        operators.Listed("Coast", "", "passenger", "", is_new=True),
        operators.Listed("Haul", "ZZ", "freight", "", is_new=True),
        operators.Listed("Fen, Wash", "FW", "freight", "fen@example.org", is_new=True),
    ]


def test_the_industrys_own_list_is_read_as_it_is(db):
    listed = {
        one.name: one for one in read(operators, needs.real_data("operators.csv").read_bytes())
    }
    assert len(listed) == 75
    assert (listed["ScotRail"].code, listed["ScotRail"].kind) == ("SR", "passenger")
    assert listed["GB Railfreight"].kind == "freight"


def test_operators_are_added_as_checked_and_those_already_here_are_left(world):
    client, before = world.client(world.admin), set(Organisation.objects.all())
    rows = [["metro", "MM"], ["Coast", "CO"], ["Haul", "HA"], ["Virtual", "VV"]]
    sheet = SimpleUploadedFile("list.xlsx", write_xlsx(["Name", "Code"], rows))
    check = send(client, OPERATORS, file=sheet)
    assert "3 operators are new" in words(check)
    assert set(Organisation.objects.all()) == before

    assert "Added 2 operators." in words(confirm(client, check, kind_2="freight", kind_3="none"))
    added = {(one.name, one.code, one.kind) for one in set(Organisation.objects.all()) - before}
    assert added == {("Coast", "CO", "passenger"), ("Haul", "HA", "freight")}
    assert Organisation.objects.get(name="Metro").code == ""


def test_every_fault_is_named_and_the_list_is_kept(world):
    text = "Coast, COA\nHaul, HA, tram\nFen, FE, , fen\nDale\ndale\nA, B, freight, , E"
    client = world.client(world.admin)
    page = send(client, OPERATORS, pasted=text)
    for fault in (
        "“Coast”: Operator code has 3 characters",
        "“Haul”: Its kind is “tram”",
        "“Fen”: Enter an e-mail address like",
        "“dale”: It is in the list twice",
        "“A”: It has too many cells",
        text.replace("\n", " "),
    ):
        assert fault in words(page)
    assert "Paste a list, or choose a spreadsheet" in words(send(client, OPERATORS))


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (b"Code,Kind\nSR,passenger", "No column is headed “Name”"),
        (b"Name,Code", "nothing under its headings"),
        ("\n".join(["Name", *map(str, range(501))]).encode(), "501 rows. The limit is 500"),
        (b"Name,Code\n" + b"Coast,ABC\n" * 12, "faults in 2 more rows"),
    ],
    ids=["no names", "empty", "too long", "many faults"],
)
def test_an_unusable_sheet_is_refused(db, source, cause):
    with pytest.raises(Refused, match=cause):
        read(operators, source)


def test_each_new_person_is_invited_once_in_the_role_that_their_organisation_gives(world):
    Organisation.objects.filter(name="Metro").update(code="ME")
    client = world.client(world.admin)
    text = """Route planner, A@example.org, network rail
        Deputy admin, b@example.org, Network Rail, Admin
        Metro desk, c@example.org, me
        Someone else, planner@example.org, Freight"""
    check = send(client, PEOPLE, pasted=text)
    assert "E-mail 3 invitations" in words(check)
    assert "Invited 3 people." in words(confirm(client, check))

    listed = [User.objects.get(email=f"{one}@example.org") for one in ("a", "b", "c", "planner")]
    assert [(one.role, one.organisation.name, len(world.mail_to(one))) for one in listed] == [
        ("planner", "Network Rail", 1),
        ("admin", "Network Rail", 1),
        ("operator", "Metro", 1),
        ("planner", "Network Rail", 0),
    ]
    with pytest.raises(Refused, match="has an account already"):
        people.invite(world.admin, pasted(people, text))


def test_nobodys_organisation_or_role_is_guessed(world):
    Organisation.objects.filter(name__in=["Freight", "Charter"]).update(code="ZZ")
    text = """A, a@example.org, ZZ
        B, b@example.org, Metr
        C, c@example.org
        D, d@example.org, Metro, admin
        E, D@example.org, Metro"""
    with pytest.raises(Refused) as refusal:
        pasted(people, text)
    assert str(refusal.value) == (
        "“A”: Several operators have the code ZZ. Give the name. "
        "“B”: No active organisation has the name or code “Metr”. "
        "“C”: Give their organisation. “D”: At Metro the role is operator. "
        "“E”: d@example.org is in the list twice."
    )


def test_only_an_admin_adds_a_list_and_only_from_their_own_file(world):
    with pytest.raises(NotAllowed):
        operators.add(world.planner, pasted(operators, "Coast"))
    theirs = world.file(world.metro, "list.csv", b"Name\nConfidential")
    assert world.client(world.admin).get(f"{OPERATORS}?list={theirs.pk}").status_code == 404


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_the_exported_lists_import_again(world, extension):
    client = world.client(world.admin)
    for name, address, outcome in (
        ("organisations", OPERATORS, "Every operator in the list is here already"),
        ("people", PEOPLE, "Everyone in the list has an account already"),
    ):
        export = client.get(reverse(f"console:{name}"), {"format": extension}).getvalue()
        assert outcome in words(send(client, address, file=SimpleUploadedFile("list", export)))


def test_the_person_says_what_a_column_holds_before_and_after_it_is_read(world):
    client = world.client(world.admin)
    sheet = SimpleUploadedFile("list.csv", b"Who,Letters\nCoast,CO")
    asked = send(client, OPERATORS, file=sheet)
    assert "No column is headed “Name”" in words(asked)
    check = confirm(client, asked, column_A="name")
    assert "Not used: column B (“Letters”)" in words(check)

    choices = filled_in(check, marker="layout")
    twice = client.get(OPERATORS, choices | {"column_B": "name"})
    assert "Columns A and B cannot both be “Name”" in words(twice)
    confirm(client, client.get(OPERATORS, filled_in(twice, marker="layout") | {"column_B": "code"}))
    assert Organisation.objects.get(name="Coast").code == "CO"
