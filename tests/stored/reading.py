"""Run on an upgraded stored installation: its planner signs in, and opens everything."""

import json
from datetime import datetime
from urllib.parse import urlsplit

import django
import time_machine

django.setup()

from django.apps import apps  # noqa: E402
from django.conf import settings  # noqa: E402
from django.test import Client  # noqa: E402

from tests import guarantees  # noqa: E402

facts = json.loads((settings.DATA_DIR / "facts.json").read_text())
time_machine.travel(datetime.fromisoformat(facts["made_at"])).start()
client = Client(headers={"Host": "localhost"})
client.post("/accounts/login/", {"username": facts["email"], "password": facts["password"]})

pages = ["/", "/proposals/", "/requests/", "/cycles/", urlsplit(facts["feed"]).path]
for label in ("cases.Case", "rulebook.Edition", "forums.Meeting", "dossier.Dossier"):
    pages += [one.get_absolute_url() for one in apps.get_model(label).objects.all()]
for page in pages:
    answer = client.get(page, follow=True)
    assert (answer.status_code, "/login/" in answer.request["PATH_INFO"]) == (200, False), page
assert "Peterborough" in client.get("/search/?q=ely").text
me = client.get("/api/v1/me", headers={"Authorization": f"Bearer {facts['token']}"})
assert (me.status_code, me.json()["role"]) == (200, "planner")
guarantees.check()
print(len(pages))
