from urllib.parse import parse_qs, urlsplit

import environ
import flask
import pytest
import requests
from django.core import mail
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from lxml import html

from tests.forms import send, words
from tests.tprflow.signin.people import (
    CODE,
    LOGIN,
    SET_UP,
    Phone,
    code_for,
    invited,
    is_signed_in,
    key_on,
    last_link,
    link_works,
    wait,
)
from tests.tprflow.signin.provider import provider_app, serving, variables
from tprflow import identity_providers
from tprflow.accounts.models import User
from tprflow.signin import requirement

pytestmark = pytest.mark.filterwarnings("ignore:get_jwt_config")  # within the provider

START = "/accounts/oidc/metro/login/"


@pytest.fixture(scope="module")
def spoiled():
    """By path, a function of the provider's true answer that gives a false one."""
    return {}


@pytest.fixture(scope="module")
def issuer(spoiled):
    app = provider_app()
    app.after_request(lambda answer: spoiled.get(flask.request.path, lambda same: same)(answer))
    with serving(app) as address:
        yield address


@pytest.fixture
def configure(settings, monkeypatch):
    def set_up(keys, environment):
        for name, value in {"TPRFLOW_OIDC_PROVIDERS": keys, **environment}.items():
            monkeypatch.setenv(name, value)
        settings.IDENTITY_PROVIDERS = identity_providers.read(environ.Env())

    return set_up


@pytest.fixture
def sso(world, issuer, spoiled, configure, settings):
    """Go through a whole login as whoever the provider says that the visitor is."""
    settings.SITE_URL = "http://testserver"
    metro = variables("metro", issuer, "Example.org, metro.example")
    configure("metro,rival", metro | variables("rival", issuer, "rival.example"))

    def log_in(email, *, start=START, answer=None, returning=None, **claims):
        client, claims = Client(), {"email": email, "email_verified": True} | claims
        claims = {name: value for name, value in claims.items() if value is not None}
        requests.put(f"{issuer}/users/someone", json=claims).raise_for_status()
        away = client.get(start)["Location"]
        back = requests.post(away, answer or {"sub": "someone"}, allow_redirects=False)
        return (returning or client).get(back.headers["Location"], follow=True)

    yield log_in
    spoiled.clear()


def refusal(page):
    assert (page.status_code, is_signed_in(page.client)) == (403, False)
    return words(page)


def test_a_person_goes_from_the_sign_in_page_to_where_they_were_going(world, sso):
    page = html.fromstring(Client().get(f"{LOGIN}?next=/proposals/%3Fpage%3D2%26q%3Dx").text)
    [start] = page.xpath("//a[.='Sign in with Metro ID']/@href")
    landed = sso("Metro-Operator@example.org", start=start)
    assert landed.redirect_chain == [("/proposals/?page=2&q=x", 302)]
    [event] = world.events("sign_in.made")
    assert (event.actor, event.summary) == (world.metro, "Signed in with Metro ID.")


def test_the_address_cannot_alter_the_request_or_lead_elsewhere(world, sso):
    start = f"{START}?next=//elsewhere.example/&scope=admin&process=connect"
    asked = parse_qs(urlsplit(Client().get(start)["Location"]).query)
    assert sorted(asked["scope"][0].split()) == ["email", "openid"]
    assert asked["code_challenge_method"] == ["S256"]
    assert sso(world.metro.email, start=start).redirect_chain == [("/", 302)]


def test_it_accepts_an_invitation_in_time_and_not_after(world, sso):
    late, prompt = invited(world, "late@metro.example"), invited(world)
    link = last_link(world)
    assert "/accounts/oidc/metro/login/" in mail.outbox[-1].body
    assert is_signed_in(sso(prompt.email).client)
    assert not link_works(link)
    wait(world, days=7)
    assert "invitation has expired" in refusal(sso(late.email))
    assert is_signed_in(sso(prompt.email).client)


def test_a_second_factor_is_still_asked_for(world, sso):
    phone = Phone(world, world.metro)
    client = sso(world.metro.email).client
    assert not is_signed_in(client)
    send(client, CODE, code=phone.code())
    assert world.events("sign_in.made")[-1].summary == "Signed in with Metro ID and a code."


def test_someone_with_no_password_can_meet_the_requirement(world, sso):
    requirement.set_roles(world.admin, ["operator"])
    page = sso(invited(world).email)
    assert "An admin has required this" in words(page)
    send(page.client, SET_UP, code=code_for(key_on(page)))
    assert is_signed_in(page.client)


def test_nobody_else_gets_in_and_no_account_is_made(world, sso):
    world.freight.is_active = False
    world.freight.save_as(world.admin)
    before = User.objects.people().count()
    for email, claims, cause in [
        ("stranger@example.org", {}, "no active account for stranger@example.org"),
        ("freight-operator@example.org", {}, "no active account"),
        ("metro-operator@example.org", {"email_verified": False}, "has not verified"),
        ("metro-operator@example.org", {"email_verified": "false"}, "has not verified"),
        ("metro-operator@example.org", {"email_verified": None}, "has not verified"),
        ("metro-operator@sub.example.org", {}, "not allowed to sign in"),
        ("", {}, "did not give your e-mail address"),
    ]:
        assert cause in refusal(sso(email, **claims))
    assert User.objects.people().count() == before


def test_one_companys_provider_cannot_sign_in_anothers_people(world, sso):
    page = sso(world.admin.email, start="/accounts/oidc/rival/login/")
    assert "Rival ID is not allowed to sign in admin@example.org" in refusal(page)
    assert [event.subject for event in world.events("sign_in.refused")] == [
        f"accounts.user:{world.admin.pk}"
    ]


def test_a_provider_that_never_says_verified_can_be_believed_unless_it_denies(
    world, sso, configure
):
    configure("metro", {"TPRFLOW_OIDC_METRO_ASSUME_VERIFIED": "true"})
    assert is_signed_in(sso(world.metro.email, email_verified=None).client)
    assert "has not verified" in refusal(sso(world.metro.email, email_verified=False))


def test_a_cancelled_or_carried_off_sign_in_says_so(world, sso):
    assert "was cancelled" in refusal(sso(world.metro.email, answer={"action": "deny"}))
    assert "began in another browser" in refusal(sso(world.metro.email, returning=Client()))


def changed(**parts):
    return lambda answer: flask.jsonify(answer.json | parts)


def test_a_provider_that_fails_part_way_signs_nobody_in(world, sso, spoiled):
    for path, spoil in [
        ("/oauth2/token", lambda _: flask.Response("Down", 503)),
        ("/oauth2/token", changed(id_token=None)),
        ("/oauth2/token", changed(id_token="not.a.token")),
        ("/userinfo", lambda _: flask.Response("<p>Maintenance")),
        ("/userinfo", changed(sub="someone else")),
        ("/.well-known/openid-configuration", changed(issuer="https://elsewhere.example")),
    ]:
        spoiled[path] = spoil
        assert "Metro ID could not be reached, or its answer" in refusal(sso(world.metro.email))
        spoiled.clear()


def test_a_provider_that_is_down_is_named_and_passwords_still_work(world, configure):
    with serving(flask.Flask("gone")) as gone:
        configure("metro", variables("metro", gone, "example.org"))
        assert "Metro ID could not be reached" in refusal(Client().get(START))
    assert "or sign in with a password" in refusal(Client().get(START))
    assert "Sign in with Metro ID" in words(Client().get(LOGIN))
    assert Client().get("/accounts/oidc/unknown/login/").status_code == 404


@pytest.mark.parametrize(
    ("keys", "wrong", "cause"),
    [
        ("metro", {"DOMAINS": ""}, "Set TPRFLOW_OIDC_METRO_DOMAINS"),
        ("metro", {"DOMAINS": "*"}, "DOMAINS must be like example.org"),
        ("metro", {"ISSUER": "http://id.example.org"}, "must begin with https"),
        ("metro,other", {}, "Set TPRFLOW_OIDC_OTHER_ISSUER"),
        ("metro/", {}, "Use only letters"),
    ],
)
def test_a_wrong_setting_is_named(configure, keys, wrong, cause):
    with pytest.raises(ImproperlyConfigured, match=cause):
        configure(keys, variables("metro", "https://id.example.org", "example.org", **wrong))
