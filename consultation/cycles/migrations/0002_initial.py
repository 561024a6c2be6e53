import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("accounts", "0001_initial"),
        ("cycles", "0001_initial"),
        ("documents", "0001_initial"),
        ("rulebook", "0002_alter_edition_kind"),
    ]

    operations = [
        migrations.AddField(
            model_name="replyletter",
            name="document",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="documents.document",
            ),
        ),
        migrations.AddField(
            model_name="replyletter",
            name="edition",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="letters",
                to="rulebook.edition",
            ),
        ),
        migrations.AddField(
            model_name="replyletter",
            name="organisation",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="accounts.organisation",
            ),
        ),
        migrations.AddConstraint(
            model_name="replyletter",
            constraint=models.UniqueConstraint(
                fields=("edition", "organisation"), name="one_letter_each"
            ),
        ),
    ]
