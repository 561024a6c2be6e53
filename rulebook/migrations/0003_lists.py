import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_sign_in"),
        ("rulebook", "0002_contents"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddIndex(
            model_name="route",
            index=models.Index(
                django.db.models.functions.text.Lower("name"), name="routes_by_name"
            ),
        ),
    ]
