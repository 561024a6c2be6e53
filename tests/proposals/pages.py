"""Using a page as a browser without JavaScript does: its form is sent back with what it held."""

from html.parser import HTMLParser

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from proposals.models import Proposal


class Page(HTMLParser):
    """`fields` holds what the page's forms would send, and `links` each address by its words."""

    def __init__(self, client, url, response=None):
        super().__init__()
        response = response or client.get(url, follow=True)
        self.client, self.status = client, response.status_code
        self.url = response.redirect_chain[-1][0] if response.redirect_chain else url
        self.html, self.fields, self.links, self.actions = response.text, {}, {}, []
        self._open, self._words = {}, []
        self.feed(self.html)
        self.text = " ".join("".join(self._words).split())

    def send(self, fields=None, to=None, **more):
        data = self.fields | (fields or {}) | more
        return Page(self.client, self.url, self.client.post(to or self.url, data, follow=True))

    def follow(self, words):
        href = next(href for text, href in self.links.items() if words in text)
        return Page(self.client, self.url.partition("?")[0] + href if href[0] == "?" else href)

    def handle_starttag(self, tag, attrs):
        self._open[tag] = attrs = dict(attrs)
        is_choice = attrs.get("type") in ("radio", "checkbox")
        if tag == "input" and "name" in attrs and (not is_choice or "checked" in attrs):
            self.fields[attrs["name"]] = attrs.get("value", "on" if is_choice else "")
        elif tag == "option" and "selected" in attrs:
            self.fields[self._open["select"]["name"]] = attrs["value"]
        elif tag == "form":
            self.actions.append(attrs.get("action", ""))

    def handle_endtag(self, tag):
        self._open.pop(tag, None)

    def handle_data(self, data):
        self._words.append(data)
        if "textarea" in self._open:
            self.fields[self._open["textarea"]["name"]] = data.removeprefix("\n")
        elif "a" in self._open:
            self.links.setdefault(data, self._open["a"]["href"])


def visit(world, name, *args, by=None, **query):
    name = name if ":" in name else f"proposals:{name}"
    return Page(world.client(by or world.planner), reverse(name, args=args, query=query))


def start(world, entry=None, **query):
    query |= {"entry": world.entry(entry).entry_id} if entry else {}
    return visit(world, "start", world.book.pk, **query)


def upload(name, content):
    return SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)


def latest_draft():
    return Proposal.objects.latest("pk").draft


def saved_changes():
    return list(latest_draft().changes.all())


def rows(slug, **columns):
    """A calculator's table, as its fields."""
    return {
        f"{slug}-{key}-{row}": cell
        for key, cells in columns.items()
        for row, cell in enumerate(cells, 1)
    }
