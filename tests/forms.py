"""Sending a page's form as a browser would: what it holds, with some answers changed."""

from html import unescape

from lxml import html


def filled_in(page, marker="token"):
    """The values in the page's main form."""
    [*_, form] = (f for f in html.fromstring(page.text).xpath("//main//form") if marker in f.inputs)
    values = {}
    for name, value in form.form_values():
        values.setdefault(name, []).append(value.removeprefix("\n"))  # as from a textarea
    return values


def send(client, url, *, page=None, **answers):
    return client.post(url, filled_in(page or client.get(url)) | answers, follow=True)


def words(page):
    return " ".join(unescape(html.fromstring(page.text).xpath("//main")[0].text_content()).split())
