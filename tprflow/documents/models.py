from django.db import models

from tprflow.files.models import StoredFile


class Document(models.Model):
    """Its PDF follows from the HTML alone. Whatever refers to it says who may read it."""

    name = models.CharField(max_length=200)
    html = models.TextField()
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return self.name
