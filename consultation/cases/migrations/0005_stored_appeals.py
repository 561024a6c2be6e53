from typing import Any

from django.db import migrations
from django.db.models import OuterRef, Subquery, Value
from django.db.models.functions import Replace


def link_to_cases(apps: Any, editor: Any) -> None:
    decided = apps.get_model("cases", "Decision").objects.filter(pk=OuterRef("decision"))
    appeals = apps.get_model("cases", "Appeal").objects.exclude(decision=None)
    appeals.update(case=Subquery(decided.values("case")))


def withhold_references(apps: Any, editor: Any) -> None:
    """Mail that has not left yet must not carry the reference of a confidential appeal."""
    waiting = apps.get_model("mail", "Message").objects.filter(
        sent_at=None, letter__endswith="/appeal.txt"
    )
    for appeal in apps.get_model("cases", "Appeal").objects.filter(confidential=True):
        if appeal.ruling and appeal.reference:
            named = Value(f" ({appeal.reference}) was ")
            waiting.update(body=Replace("body", named, Value(" was ")))


class Migration(migrations.Migration):
    dependencies = [("cases", "0004_appeal_case"), ("mail", "0002_indexes")]

    operations = [
        migrations.RunPython(link_to_cases, migrations.RunPython.noop),
        migrations.RunPython(withhold_references, migrations.RunPython.noop),
    ]
