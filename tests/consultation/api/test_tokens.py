from django.contrib.sessions.models import Session
from django.test import Client
from lxml import html

from consultation.api.models import Token
from tests.consultation.api.calling import Api, fault
from tests.forms import filled_in, send, words
from tprflow.audit.models import Event

NEW, ME = "/accounts/tokens/new/", "/api/v1/me"
REFUSED = (401, "unauthenticated", "Authorization")


def test_a_token_is_shown_once_kept_as_a_hash_used_and_revoked(world):
    browser = world.client(world.metro)
    form = filled_in(browser.get(NEW)) | {"name": "Diagrams"}
    shown = browser.post(NEW, form)
    secret = html.fromstring(shown.text).get_element_by_id("secret").text
    assert "no-store" in shown["Cache-Control"]
    reloaded = words(browser.post(NEW, form, follow=True))
    assert "Diagrams Read-only Never used" in reloaded
    kept = [Token.objects.values().get(), *Event.objects.values(), reloaded]
    assert secret not in str([*kept, Session.objects.get().get_decoded()])
    assert "already" in words(send(browser, NEW, name="Diagrams"))

    program = Client(headers={"Authorization": f"Bearer {secret}"})
    assert program.get(ME).json()["name"] == "Metro operator"
    assert "Last used at 10am on Mon 23 May 2022" in words(browser.get("/accounts/"))
    revoke = f"/accounts/tokens/{Token.objects.get().pk}/revoke/"
    assert world.client(world.freight).post(revoke).status_code == 404
    browser.post(revoke)
    assert fault(program.get(ME)) == REFUSED
    assert [len(world.events(kind)) for kind in ("token.made", "token.revoked")] == [1, 1]


def test_a_session_is_not_a_token_and_a_token_is_not_a_session(world):
    response = world.client(world.metro).get(ME)
    assert (fault(response), response["WWW-Authenticate"]) == (REFUSED, "Bearer")
    assert Api(world.metro).client.get(NEW).status_code == 302


def test_a_read_only_token_changes_nothing(world):
    api = Api(world.metro, is_read_only=True)
    draft = f"proposals/{world.draft(author=world.metro).pk}/draft"
    for method, path in [("POST", "proposals"), ("PATCH", draft), ("DELETE", draft)]:
        assert fault(api.send(method, path, {})) == (403, "not_allowed", "Authorization")
    assert api.get(draft)["title"] == "Whitton margin"


def test_a_token_dies_with_its_account_and_does_not_come_back(world):
    api = Api(world.metro)
    for is_active in (False, True):
        world.metro.is_active = is_active
        world.metro.save_as(world.admin)
        assert fault(api.send("GET", "me")) == REFUSED
