from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("rulebook", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="edition",
            name="kind",
            field=models.CharField(
                choices=[
                    ("baseline", "Imported baseline"),
                    ("draft", "Draft Rules"),
                    ("final", "Final Rules"),
                    ("amended", "Amended edition"),
                ],
                max_length=10,
            ),
        ),
    ]
