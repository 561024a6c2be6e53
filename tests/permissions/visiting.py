"""Sending one request as one of the scene's people, and undoing whatever it did."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass
from http.cookies import SimpleCookie

from django.conf import settings
from django.db import connection, transaction
from django.http.response import HttpResponseBase
from django.test import Client

from tests.consultation.api.calling import Api
from tests.forms import filled_in
from tests.permissions import bodies

_WRITE = re.compile(r'(?:INSERT(?: OR \w+)? INTO|UPDATE|DELETE FROM) "?(\w+)')
# A message to show, a form not to act on twice, and how far the search index has got.
_BOOKKEEPING = {"django_session", "web_submission", "search_bookmark"}


@dataclass
class Visit:
    response: HttpResponseBase
    content: bytes
    written: set[str]  # the tables in which a change outlasted the request

    @property
    def status(self):
        return self.response.status_code

    @property
    def is_refusal(self):
        is_sent_to_sign_in = self.response.get("Location", "").startswith("/accounts/login/?next=")
        return self.status in (401, 403, 404) or is_sent_to_sign_in

    def __str__(self):
        said = re.sub(r"(?s).*<main|<[^>]*>", " ", self.content.decode(errors="replace"))
        return f"{self.status}, wrote {sorted(self.written)}: {' '.join(said.split())[:400]}"


class _Writes(list):
    """Follows the SQL, so that it sees every table and forgets what is rolled back."""

    def __call__(self, execute, sql, *rest):
        result = execute(sql, *rest)
        if sql.startswith("ROLLBACK TO "):
            del self[self.index(sql.removeprefix("ROLLBACK TO ")) :]
        elif sql.startswith("SAVEPOINT") or (_WRITE.match(sql) and _took_effect(sql, rest[-1])):
            self.append(sql)
        return result

    def tables(self):
        return {found[1] for sql in self if (found := _WRITE.match(sql))} - _BOOKKEEPING


def _took_effect(sql, context):
    return sql.startswith("INSERT") or context["cursor"].rowcount != 0


class Visitors:
    """Each has a cookie for the pages and a token for the API. One client serves them all."""

    def __init__(self, scene):
        self.scene, self.client, self.cookies, self.tokens = scene, Client(), {}, {}
        self._opened = {}
        for name, person in scene.people.items():
            if person:
                self.cookies[name] = scene.world.client(person).session.session_key
                self.tokens[name] = (api := Api(person)).headers
                api.get("me")  # its first use is noted

    def send(self, name, method, url, body=None, *, headers=None):
        """The API gets the cookie too, and must ignore it."""
        session = {settings.SESSION_COOKIE_NAME: self.cookies[name]} if name in self.cookies else {}
        self.client.cookies, writes = SimpleCookie(session), _Writes()
        headers = self.tokens.get(name) if headers is None else headers
        with transaction.atomic():
            with connection.execute_wrapper(writes):
                response = self._request(method, url, body or {}, headers)
                content = response.getvalue()
            transaction.set_rollback(True)
        response.context = response.templates = None  # they hold every row that the page read
        return Visit(response, content, writes.tables())

    def open(self, name, url):
        """Nothing outlasts a request, so one look serves every test."""
        if (name, url) not in self._opened:
            self._opened[name, url] = self.send(name, "GET", url)
        return self._opened[name, url]

    def _request(self, method, url, body, headers):
        if method == "POST" and (not url.startswith("/api/") or url.endswith("/files")):
            for value in body.values():
                with suppress(AttributeError):
                    value.seek(0)
            return self.client.post(url, body, headers=headers)
        content = json.dumps(body) if url.startswith("/api/") and method != "GET" else ""
        return self.client.generic(method, url, content, "application/json", headers=headers)

    def body(self, row, name):
        """What this person would send: the page's own form, with the answers that it needs."""
        if row.is_api:
            return bodies.for_api(self.scene, self.scene.people[name]).get(row.address, {})
        url, answers = row.url(self.scene), bodies.for_pages(self.scene).get(row.address, {})
        page, held = self.open(name, url), {}
        if page.status == 200:
            with suppress(ValueError, IndexError):  # a button has no form of its own
                held = filled_in(page.response)
        if row.address.endswith("/running-times/"):  # it is previewed first
            preview = self.send(name, "POST", url, held | answers).response.text
            held["previewed"] = re.search(r'name="previewed" value="(\w+)', preview)[1]
        return held | answers
