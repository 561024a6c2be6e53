"""What someone at a browser does, with an authenticator app that owes nothing to allauth."""

import re
import time
from base64 import b32decode
from datetime import timedelta

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.core import mail
from django.test import Client
from lxml import html

from tests.forms import send
from tprflow import clock
from tprflow.console import people
from tprflow.wording import LONDON

PASSWORD = "points and crossings"
LOGIN, CODE, SET_UP = "/accounts/login/", "/accounts/login/code/", "/accounts/two-factor/"


def code_for(key, seconds_ahead=0):
    app = TOTP(b32decode(key.replace(" ", "")), 6, SHA1(), 30)
    return app.generate(time.time() + seconds_ahead).decode()


def wait(world, **period):
    world.move_to((clock.now() + timedelta(**period)).astimezone(LONDON), worker=False)


def with_password(person):
    person.set_password(PASSWORD)
    person.save(update_fields=["password"])
    return person


def sign_in(client, email, password=PASSWORD, url=LOGIN, **request):
    return client.post(url, {"username": email, "password": password}, follow=True, **request)


def is_signed_in(client):
    return client.get("/accounts/").status_code == 200


def key_on(page):
    return html.fromstring(page.text).get_element_by_id("key").text


def recovery_codes_on(page):
    return html.fromstring(page.text).xpath("//*[@id='codes']//code/text()")


class Phone:
    """Turns two-factor sign-in on for someone, in a browser that stays signed in."""

    def __init__(self, world, person):
        self.world, self.browser = world, Client()
        sign_in(self.browser, with_password(person).email)
        self.key = key_on(self.browser.get(SET_UP))
        self.recovery_codes = recovery_codes_on(send(self.browser, SET_UP, code=self.code()))
        person.refresh_from_db()

    def code(self):
        wait(self.world, seconds=30)
        return code_for(self.key)


def invited(world, email="relief@example.org"):
    organisation = world.metro.organisation
    return people.invite(
        world.admin, name="Relief", email=email, role="operator", organisation=organisation
    )


def last_link(world):
    world.work()
    return re.search(r"http\S+", mail.outbox[-1].body)[0]


def set_password(client, link, password=PASSWORD):
    address = client.get(link)["Location"]
    answers = {"new_password1": password, "new_password2": password}
    return client.post(address, answers, follow=True)


def link_works(link):
    return "Save and sign in" in Client().get(link, follow=True).text


def subjects(world, person):
    return [message.subject for message in world.mail_to(person)]
