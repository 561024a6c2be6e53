from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("jobs", "0002_lanes_and_sweep"),
    ]

    operations = [
        migrations.AddField(
            model_name="job",
            name="destination",
            field=models.CharField(blank=True, max_length=254),
        ),
    ]
