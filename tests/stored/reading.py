"""Run on an upgraded stored installation: its planner opens everything, and its work goes on."""

import json
from datetime import datetime, timedelta
from urllib.parse import urlsplit

import django
import time_machine

django.setup()

from django.apps import apps  # noqa: E402
from django.conf import settings  # noqa: E402
from django.test import Client  # noqa: E402

from tests import guarantees  # noqa: E402
from tprflow import clock  # noqa: E402
from tprflow.jobs import queue  # noqa: E402

facts = json.loads((settings.DATA_DIR / "facts.json").read_text())
traveller = time_machine.travel(datetime.fromisoformat(facts["made_at"])).start()
settings.MAIL_LEAVES, settings.EMAIL_BACKEND = True, "django.core.mail.backends.locmem.EmailBackend"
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
before = guarantees.check()

until, handlers = clock.now() + timedelta(days=35), set()
waiting = apps.get_model("jobs.Job").objects.filter(state="waiting", error="", run_at__lte=until)
while job := waiting.order_by("run_at").first():
    traveller.move_to(max(job.run_at, clock.now()))
    queue.run(job.pk)
    handlers.add(job.handler)
assert list(queue.in_trouble().values_list("handler", "error")) == []
guarantees.check(since=before)
print(json.dumps({"pages": len(pages), "handlers": sorted(handlers)}))
