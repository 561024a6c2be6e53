"""Pages as the real views draw them: as they open, and with each form refused."""

from contextlib import contextmanager
from urllib.parse import urlencode, urljoin

from django.db import transaction
from django.test import Client
from lxml import html

_TYPED = ".//*[self::input or self::select or self::textarea][not(@type='hidden' or @readonly)]"


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)


class Gathering:
    def __init__(self, scene):
        self.scene, self._clients = scene, {None: Client()}
        self.pages, self.templates, self.faults = {}, set(), []

    def client(self, person):
        if person not in self._clients:
            self._clients[person] = self.scene.world.client(person)
        return self._clients[person]

    def keep(self, name, page):
        self.pages[name] = page.text
        self.templates |= {one.name for one in page.templates}

    def visit(self, address, person):
        page = self.client(person).get(address.format_map(self.scene.names), follow=True)
        if page.status_code != 200:
            self.faults.append(f"{address} answers {page.status_code}")
        elif "text/html" in page["Content-Type"]:
            self.add(f"{address} as {person}", page)

    def add(self, name, page):
        """A page is checked only with its errors if it then still has all that it had."""
        refusals = list(self._refusals(name, page))
        for at, refusal in enumerate(refusals, 1):
            self.keep(f"{name}, form {at} refused", refusal)
        if not any(_parts(page) <= _parts(refusal) for refusal in refusals):
            self.keep(name, page)

    def _refusals(self, name, page):
        for form in html.fromstring(page.text).xpath(f"//main//form[{_TYPED}]"):
            # No field takes a NUL. An address cannot hold one, so it is sent too much instead.
            spoilt = "\0" if form.method == "POST" else "?" * 2000
            sent = dict(form.form_values()) | {one.name: spoilt for one in form.xpath(_TYPED)}
            to = urljoin(page.wsgi_request.get_full_path(), form.action or "")
            with undone():
                if form.method == "POST":
                    answer = page.client.post(to, sent)
                else:
                    answer = page.client.get(f"{to.partition('?')[0]}?{urlencode(sent)}")
            if "govuk-error-" in answer.text:
                yield answer
            elif form.method == "POST" and form.xpath(f"{_TYPED}[not(@type='checkbox')]"):
                self.faults.append(f"{name}: its form could not be made to show errors")


def _parts(page):
    """Each element of the page's own content, by its tag, first class and words."""
    elements = html.fromstring(page.text).xpath("//main//*[not(self::textarea)]")
    return {
        (one.tag, *one.get("class", "").split()[:1], (one.text or "").strip()) for one in elements
    }
