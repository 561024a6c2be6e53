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

from tprflow import clock
from tprflow.console import people
from tprflow.signin import authenticators, second_factor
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
    return client.get("/accounts/password/").status_code == 200


def key_on(page):
    return html.fromstring(page.text).get_element_by_id("key").text


def recovery_codes_on(page):
    return html.fromstring(page.text).xpath("//*[@id='codes']//code/text()")


class Phone:
    """Someone's authenticator app, just set up, and a browser in which they are signed in."""

    def __init__(self, world, person):
        self.world, self.key = world, authenticators.new_key()
        step = second_factor.first_step(self.key, self.code())
        second_factor.turn_on(with_password(person), key=self.key, step=step)
        self.recovery_codes = authenticators.reveal_recovery_codes(person)
        self.browser = world.client(person)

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
