import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("cases", "0001_initial"),
        ("rulebook", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Bookmark",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("event", models.PositiveBigIntegerField(default=0)),
            ],
        ),
        migrations.CreateModel(
            name="Passage",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("source", models.CharField(db_index=True, max_length=80)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("rule", "Rules"),
                            ("proposal", "Proposals"),
                            ("response", "Responses and comments"),
                            ("decision", "Decisions and appeals"),
                            ("minutes", "Forums and minutes"),
                            ("tovr", "TOVRs"),
                            ("case", "Other cases"),
                        ],
                        max_length=10,
                    ),
                ),
                (
                    "audience",
                    models.PositiveSmallIntegerField(
                        choices=[(0, "Nobody"), (1, "The infrastructure manager"), (2, "Everyone")]
                    ),
                ),
                (
                    "standing",
                    models.PositiveSmallIntegerField(
                        choices=[(0, ""), (1, "Draft"), (2, "Superseded")], default=0
                    ),
                ),
                ("at", models.DateTimeField(null=True)),
                ("title", models.TextField()),
                ("caption", models.TextField(blank=True)),
                ("text", models.TextField(blank=True)),
                ("url", models.TextField()),
                ("name", models.TextField(blank=True)),
                ("labels", models.TextField(blank=True)),
                ("words", models.TextField(blank=True)),
                (
                    "author",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="accounts.organisation",
                    ),
                ),
                (
                    "case",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="cases.case",
                    ),
                ),
                (
                    "route",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="rulebook.route",
                    ),
                ),
                (
                    "version",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        related_name="+",
                        to="rulebook.entryversion",
                    ),
                ),
            ],
        ),
    ]
