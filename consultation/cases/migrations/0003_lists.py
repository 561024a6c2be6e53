from typing import Any

import django.db.models.functions.text
from django.db import migrations, models


def mark_consulted(apps: Any, editor: Any) -> None:
    rounds = apps.get_model("cases", "Round").objects
    requests = apps.get_model("cases", "Case").objects.exclude(number="")
    requests.filter(pk__in=rounds.values("case")).update(is_consulted=True)


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_sign_in"),
        ("cases", "0002_indexes"),
        ("network", "0001_initial"),
        ("proposals", "0001_initial"),
        ("rulebook", "0002_contents"),
    ]

    operations = [
        migrations.AddField(
            model_name="case",
            name="is_consulted",
            field=models.BooleanField(default=False),
        ),
        migrations.AddIndex(
            model_name="case",
            index=models.Index(
                condition=models.Q(("number", ""), _negated=True), fields=["id"], name="requests"
            ),
        ),
        migrations.AddIndex(
            model_name="case",
            index=models.Index(
                condition=models.Q(
                    models.Q(("number", ""), _negated=True),
                    models.Q(("stage_key__in", ["closed", "withdrawn"]), _negated=True),
                ),
                fields=["id"],
                name="open_requests",
            ),
        ),
        migrations.AddIndex(
            model_name="case",
            index=models.Index(
                django.db.models.functions.text.Lower("name"),
                models.F("id"),
                condition=models.Q(("number", ""), _negated=True),
                name="requests_by_name",
            ),
        ),
        migrations.AddIndex(
            model_name="outcome",
            index=models.Index(
                condition=models.Q(
                    models.Q(
                        ("result__in", ["accept", "amend"]),
                        ("appeal__isnull", False),
                        ("ruled_by__isnull", False),
                        _connector="OR",
                    ),
                    ("decision__isnull", False),
                    ("is_settled", False),
                    ("superseded", False),
                ),
                fields=["id"],
                name="unsettled",
            ),
        ),
        migrations.AddIndex(
            model_name="response",
            index=models.Index(
                condition=models.Q(("is_late", True)), fields=["consultee"], name="late"
            ),
        ),
        migrations.RemoveIndex(model_name="deadline", name="running"),
        migrations.AddIndex(
            model_name="deadline",
            index=models.Index(
                condition=models.Q(("ended_at", None)),
                fields=["due_at", "id"],
                name="running_in_order",
            ),
        ),
        migrations.RunPython(mark_consulted, migrations.RunPython.noop),
    ]
