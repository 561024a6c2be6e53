import pytest
from django.core.cache import cache
from django.test import Client, RequestFactory

from tests.forms import send, words
from tests.tprflow.signin.people import (
    CODE,
    LOGIN,
    PASSWORD,
    Phone,
    is_signed_in,
    last_link,
    set_password,
    sign_in,
    subjects,
    wait,
    with_password,
)
from tprflow.errors import Refused
from tprflow.signin import passwords, throttle
from tprflow.signin.models import Tally

WRONG, TOO_MANY = "do not match an active account", "too many wrong passwords for this account"


def guess(email, address="192.0.2.1"):
    """The refusal of a wrong password, without the cost of drawing a page."""
    with pytest.raises(Refused) as refusal:
        passwords.authenticate(RequestFactory().post(LOGIN, REMOTE_ADDR=address), email, "a guess")
    return str(refusal.value)


def use_up(email):
    assert all(WRONG in guess(email, f"192.0.2.{n}") for n in range(5))


def test_five_wrong_passwords_from_anywhere_pause_an_account_for_a_stated_time(world):
    email = with_password(world.metro).email
    use_up(email.upper())
    cache.clear()
    wait(world, minutes=4)
    page = sign_in(Client(), email)
    assert (page.status_code, f"{TOO_MANY}. Try again in 11 minutes." in words(page)) == (429, True)
    assert len(world.events("sign_in.paused")) == 1
    wait(world, minutes=11)
    assert is_signed_in(sign_in(Client(), email).client)


def test_an_address_with_no_account_is_answered_alike_and_forgotten(world):
    use_up("nobody@example.org")
    assert TOO_MANY in guess("nobody@example.org")
    assert "example" not in str(list(Tally.objects.values()))
    wait(world, minutes=15)
    guess("another@example.org")
    assert Tally.objects.count() == 2


def test_signing_in_starts_the_count_again(world):
    email = with_password(world.metro).email
    guess(email)
    sign_in(Client(), email)
    use_up(email)


def test_a_competitor_cannot_keep_someone_out_of_their_usual_browser(world):
    email, usual, rivals = with_password(world.metro).email, Client(), Client()
    sign_in(usual, email)
    usual.post("/accounts/logout/")
    sign_in(rivals, with_password(world.freight).email)
    use_up(email)
    assert TOO_MANY in words(sign_in(rivals, email))
    assert is_signed_in(sign_in(usual, email).client)
    answers = [words(sign_in(usual, email, "a guess")) for _ in range(6)]
    assert [TOO_MANY in one for one in answers] == [False] * 5 + [True]


def test_a_browser_that_knew_an_earlier_password_has_no_count_of_its_own(world):
    former = sign_in(Client(), with_password(world.metro).email).client
    use_up(with_password(world.metro).email)
    assert TOO_MANY in words(sign_in(former, world.metro.email))


def test_a_password_link_lets_a_paused_person_in(world):
    client = Client()
    use_up(world.metro.email)
    send(client, "/accounts/password/reset/", email=world.metro.email)
    set_password(client, last_link(world))
    assert is_signed_in(sign_in(Client(), world.metro.email).client)


def test_an_office_cannot_lock_itself_out_but_a_network_has_a_limit(world):
    limit, office = throttle.NETWORK_PASSWORDS, {"REMOTE_ADDR": "192.0.2.1"}
    assert all(WRONG in guess("clerk@example.org") for _ in range(5))
    assert TOO_MANY in guess("clerk@example.org")
    tally = Tally.objects.filter(key=limit.on("192.0.2.1").key)
    tally.update(count=tally.get().count * 60)  # as if sixty people had done the same
    email, usual = with_password(world.metro).email, Client()
    assert is_signed_in(sign_in(usual, email, **office).client)
    assert tally.get().count == 300

    tally.update(count=limit.most)
    assert "too many wrong passwords from your network" in words(sign_in(Client(), email, **office))
    assert "too many" not in words(sign_in(usual, email, **office))
    assert WRONG in guess(email, "192.0.2.2")


@pytest.mark.parametrize(
    ("proxies", "forwarded", "network"),
    [
        (0, "203.0.113.9", "192.0.2.1"),
        (1, "198.51.100.7, 203.0.113.9", "203.0.113.9"),
        (2, "198.51.100.7, 203.0.113.9, 192.0.2.5", "203.0.113.9"),
        (2, "203.0.113.9", "192.0.2.1"),
        (1, "", "192.0.2.1"),
        (1, "unknown", "192.0.2.1"),
        (1, "203.0.113.9:4711", "203.0.113.9"),
        (1, "[2001:db8::5]:4711", "2001:db8::/64"),
        (1, "::ffff:203.0.113.9", "203.0.113.9"),
    ],
)
def test_only_our_own_proxies_are_believed(settings, proxies, forwarded, network):
    settings.PROXY_COUNT = proxies
    request = RequestFactory().get("/", REMOTE_ADDR="192.0.2.1", HTTP_X_FORWARDED_FOR=forwarded)
    assert throttle.network(request) == network


def test_wrong_codes_are_limited_however_often_the_password_is_given(world):
    phone = Phone(world, world.metro)

    def attempt(code):
        return words(sign_in(Client(), world.metro.email).client.post(CODE, {"code": code}))

    assert all("That code is wrong" in attempt("000000") for _ in range(5))
    assert "too many wrong codes. Try again in 15 minutes" in attempt(phone.code())
    assert subjects(world, world.metro)[-1].endswith("paused after too many wrong codes")
    for _ in range(3):
        wait(world, minutes=15)
        for _ in range(5):  # a page that acts in a transaction must count them too
            phone.browser.post("/accounts/two-factor/off/", {"code": "000000"})
    wait(world, minutes=15)
    assert "Try again in 23 hours" in attempt(phone.recovery_codes[0])


def test_guesses_at_the_current_password_are_limited(world):
    client = world.client(with_password(world.metro))
    new = {"new_password1": "a new long phrase", "new_password2": "a new long phrase"}
    for old in ["a guess"] * 5 + [PASSWORD]:
        page = client.post("/accounts/password/", new | {"old_password": old})
    assert TOO_MANY in words(page)


@pytest.mark.parametrize(("email", "sent"), [("metro-operator", 3), ("nobody", 0)])
def test_reset_requests_are_limited_whether_or_not_there_is_an_account(world, email, sent):
    for _ in range(4):
        page = send(Client(), "/accounts/password/reset/", email=f"{email}@example.org")
    assert "too many requests for this e-mail address. Try again in 60 minutes" in words(page)
    assert (page.status_code, len(world.mail_to(world.metro))) == (429, sent)


def test_guesses_sent_together_do_not_outrun_the_limit(committed_world, race):
    answers = race(*[lambda: guess(committed_world.metro.email)] * 12)
    assert sorted(WRONG in one for one in answers) == [False] * 7 + [True] * 5
