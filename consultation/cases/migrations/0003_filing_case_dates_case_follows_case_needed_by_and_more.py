import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
        ("cases", "0002_round_omission"),
        ("files", "0001_initial"),
        ("network", "0002_bplan"),
        ("proposals", "0002_evidence_and_assurance"),
        ("rulebook", "0002_alter_edition_kind"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Filing",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("entered_at", models.DateTimeField()),
                ("confidential", models.BooleanField(default=False)),
                ("action", models.CharField(max_length=30)),
                ("title", models.CharField(max_length=200)),
                ("answers", models.JSONField()),
                ("facts", models.JSONField()),
            ],
            options={
                "ordering": ["pk"],
            },
        ),
        migrations.AddField(
            model_name="case",
            name="dates",
            field=models.JSONField(default=dict),
        ),
        migrations.AddField(
            model_name="case",
            name="follows",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="followers",
                to="cases.case",
            ),
        ),
        migrations.AddField(
            model_name="case",
            name="needed_by",
            field=models.DateField(null=True),
        ),
        migrations.AddField(
            model_name="case",
            name="number",
            field=models.CharField(blank=True, max_length=30),
        ),
        migrations.AddField(
            model_name="case",
            name="srts",
            field=models.ManyToManyField(related_name="cases", to="network.srt"),
        ),
        migrations.AddField(
            model_name="deadline",
            name="days_left",
            field=models.PositiveSmallIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="deadline",
            name="fixed_by",
            field=models.CharField(blank=True, max_length=120),
        ),
        migrations.AddField(
            model_name="decision",
            name="result",
            field=models.CharField(
                blank=True,
                choices=[
                    ("accept", "Accepted"),
                    ("amend", "Amended"),
                    ("reject", "Rejected"),
                    ("defer", "Deferred"),
                ],
                max_length=6,
            ),
        ),
        migrations.AddField(
            model_name="historicaldeadline",
            name="days_left",
            field=models.PositiveSmallIntegerField(null=True),
        ),
        migrations.AddField(
            model_name="historicaldeadline",
            name="fixed_by",
            field=models.CharField(blank=True, max_length=120),
        ),
        migrations.AlterField(
            model_name="consultee",
            name="standing",
            field=models.CharField(
                choices=[
                    ("awaited", "No response yet"),
                    ("answered", "Responded in time"),
                    ("deemed", "Deemed to agree"),
                    ("silent", "No response"),
                    ("forfeited", "No response, and no right of appeal"),
                    ("unnotified", "Silent, but no notice reached it"),
                ],
                default="awaited",
                max_length=12,
            ),
        ),
        migrations.AlterField(
            model_name="position",
            name="verdict",
            field=models.CharField(
                choices=[
                    ("agree", "Agrees"),
                    ("counter", "Counter-proposes"),
                    ("object", "Objects"),
                    ("investigate", "Asks for a joint investigation"),
                    ("extend", "Asks for more time"),
                    ("revised", "Submits a revised Access Proposal"),
                    ("accept", "Accepts"),
                    ("dispute", "Disputes"),
                ],
                max_length=12,
            ),
        ),
        migrations.AddConstraint(
            model_name="case",
            constraint=models.UniqueConstraint(
                condition=models.Q(("number", ""), _negated=True),
                fields=("number",),
                name="one_case_a_number",
            ),
        ),
        migrations.AddField(
            model_name="filing",
            name="case",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="filings", to="cases.case"
            ),
        ),
        migrations.AddField(
            model_name="filing",
            name="entered_by",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="filing",
            name="files",
            field=models.ManyToManyField(related_name="+", to="files.storedfile"),
        ),
        migrations.AddField(
            model_name="filing",
            name="organisation",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.organisation",
            ),
        ),
        migrations.AddField(
            model_name="filing",
            name="round",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="filing",
                to="cases.round",
            ),
        ),
    ]
