"""Calling the API as a program would: with a token, and no cookie."""

import json
import secrets

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from consultation.api import tokens

STATEMENT = {
    "title": "Whitton margin",
    "reason": "Longer trains clear more slowly.",
    "planned_date": "2022-12-04",
    "infrastructure": "Signalling plan",
    "rolling_stock": "Ten-car units",
    "remedies": "Route setting was reviewed.",
    "impact": "No train is affected.",
}
GROUNDS = {"reasons": "The evidence is clear.", "criteria": ["c"], "weighing": "Performance first."}


class Api:
    """`send` gives the response. The rest insist on success, and give its JSON."""

    def __init__(self, person, *, is_read_only=False):
        self.secret = tokens.make(person, name=secrets.token_hex(4), is_read_only=is_read_only)
        self.headers = {"Authorization": f"Bearer {self.secret}"}
        self.client = Client(enforce_csrf_checks=True, headers=self.headers)

    def send(self, method, path, body="", **headers):
        content = body if isinstance(body, str | bytes) else json.dumps(body)
        return self.client.generic(
            method, f"/api/v1/{path}", content, "application/json", **headers
        )

    def get(self, path):
        return _succeeded(self.send("GET", path))

    def items(self, path):
        return self.get(path)["items"]

    def post(self, path, **body):
        return _succeeded(self.send("POST", path, body))

    def upload(self, name="note.txt", content=b"a note", **headers):
        file = SimpleUploadedFile(name, content)
        return _succeeded(self.client.post("/api/v1/files", {"file": file}, **headers))["id"]

    def download(self, path):
        response = self.send("GET", path)
        assert response.status_code == 200, response.content
        return response.getvalue()


def fault(response):
    """The status, code and field of an answer's first error, once its shape has been checked."""
    assert response["Content-Type"] == "application/json"
    [(name, errors)] = response.json().items()
    assert name == "errors"
    assert all(one.keys() == {"code", "message", "field"} and one["message"] for one in errors)
    return response.status_code, errors[0]["code"], errors[0]["field"]


def _succeeded(response):
    assert response.status_code < 300, response.content
    return response.json()
