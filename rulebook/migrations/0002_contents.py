from itertools import groupby
from typing import Any

import django.db.models.deletion
from django.db import migrations, models

HEADINGS = ("section", "section_title", "line_of_route", "line_name", "location")


def draw(apps: Any, editor: Any) -> None:
    for edition in apps.get_model("rulebook", "Edition").objects.all():
        headings = (f"version__{name}" for name in HEADINGS)
        rows = edition.placements.order_by("position").values_list("position", *headings)
        stretches = []
        for under, alike in groupby(rows, key=lambda row: row[1:]):
            positions = [row[0] for row in alike]
            stretches.append([positions[0], positions[-1] + 1, *under])
        apps.get_model("rulebook", "Contents").objects.create(edition=edition, stretches=stretches)


class Migration(migrations.Migration):
    dependencies = [
        ("rulebook", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Contents",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("stretches", models.JSONField()),
                (
                    "edition",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="rulebook.edition",
                    ),
                ),
            ],
        ),
        migrations.RunPython(draw, migrations.RunPython.noop),
    ]
