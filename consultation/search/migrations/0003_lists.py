import django.db.models.functions.text
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0002_sign_in"),
        ("cases", "0003_lists"),
        ("rulebook", "0003_lists"),
        ("search", "0002_full_text"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="passage",
            index=models.Index(fields=["kind", "id"], name="passages_by_kind"),
        ),
        migrations.AddIndex(
            model_name="passage",
            index=models.Index(
                django.db.models.functions.text.Left("name", 100), name="passages_by_name"
            ),
        ),
    ]
