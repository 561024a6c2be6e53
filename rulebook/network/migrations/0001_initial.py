import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("rulebook", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Srt",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("origin", models.CharField(max_length=80)),
                ("destination", models.CharField(max_length=80)),
                ("line", models.CharField(max_length=20)),
                ("timing_load", models.CharField(max_length=60)),
                ("starts", models.CharField(max_length=4)),
                ("ends", models.CharField(max_length=4)),
                ("seconds", models.IntegerField(null=True)),
                ("valid_from", models.DateField()),
                (
                    "edition",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="srts",
                        to="rulebook.edition",
                    ),
                ),
            ],
            options={
                "indexes": [models.Index(fields=["origin", "destination"], name="srts_by_link")],
            },
        ),
    ]
