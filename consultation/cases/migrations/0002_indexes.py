from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_sign_in"),
        ("cases", "0001_initial"),
        ("files", "0001_initial"),
        ("mail", "0001_initial"),
        ("proposals", "0001_initial"),
        ("rulebook", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="appeal",
            index=models.Index(
                condition=models.Q(("ruling", "")), fields=["id"], name="open_appeals"
            ),
        ),
        migrations.AddIndex(
            model_name="consultee",
            index=models.Index(
                condition=models.Q(("standing__in", ["unnotified", "forfeited"])),
                fields=["standing", "organisation"],
                name="rare_standings",
            ),
        ),
        migrations.AddIndex(
            model_name="deadline",
            index=models.Index(
                condition=models.Q(("ended_at", None)),
                fields=["case", "due_at"],
                name="running_by_case",
            ),
        ),
        migrations.AddIndex(
            model_name="deadline",
            index=models.Index(
                condition=models.Q(("ended_at", None)),
                fields=["organisation"],
                name="running_by_whom",
            ),
        ),
        migrations.AddIndex(
            model_name="deadline",
            index=models.Index(fields=["due_at", "id"], name="deadlines_in_order"),
        ),
    ]
