from django.db import models
from django.urls import reverse

from rulebook.models import Edition
from tprflow.files.models import StoredFile
from tprflow.jobs.models import Job


class Printing(models.Model):
    """One of an edition's files. Once it has its `file`, it never changes."""

    class Kind(models.TextChoices):
        BOOK = "book.pdf", "Rule book (PDF)"
        ANNOTATED = "annotated.pdf", "Annotated rule book (PDF)"
        SPREADSHEET = "entries.xlsx", "Spreadsheet of entries (XLSX)"

    edition = models.ForeignKey(Edition, models.PROTECT, related_name="printings", db_index=False)
    kind = models.CharField(max_length=20, choices=Kind)
    state = models.CharField(max_length=64, blank=True)  # of a baseline, which can still change
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    failure = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["edition", "kind", "state"], name="one_printing")
        ]

    def __str__(self) -> str:
        return "{}-{}-v{}-{}".format(*self.edition.address, self.kind)

    def get_absolute_url(self) -> str:
        return reverse("books:file", args=[*self.edition.address, self.kind])

    @property
    def is_under_way(self) -> bool:
        return not self.file_id and self.job is not None and self.job.state == Job.State.WAITING
