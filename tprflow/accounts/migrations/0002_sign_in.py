from datetime import timedelta
from typing import Any

from django.db import migrations, models
from django.utils import timezone


def date_open_invitations(apps: Any, schema_editor: Any) -> None:
    """Their links lasted three days, so none that still works is cut short."""
    people = apps.get_model("accounts", "User").objects.using(schema_editor.connection.alias)
    invited = people.filter(password__startswith="!", last_login=None)
    invited.update(invitation_ends_at=timezone.now() + timedelta(days=3))


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="user",
            name="access_generation",
            field=models.PositiveIntegerField(default=0),
        ),
        migrations.AddField(
            model_name="user",
            name="invitation_ends_at",
            field=models.DateTimeField(null=True),
        ),
        migrations.RunPython(date_open_invitations, migrations.RunPython.noop),
    ]
