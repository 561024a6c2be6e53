from typing import Any

from tprflow import wording
from tprflow.audit import log
from tprflow.audit.models import Event
from tprflow.commands import ProductCommand, database_exists, prepare_database
from tprflow.errors import Refused
from tprflow.files import store
from tprflow.files.models import StoredFile


class Command(ProductCommand):
    help = "Check the event chain and the stored files, and name the first fault."

    def handle(self, *args: Any, **options: Any) -> None:
        if not database_exists():
            raise Refused(f"There is no database to check.{self.where()}")
        prepare_database()
        if fault := log.first_fault() or store.first_fault():
            raise Refused(fault)
        events = wording.count(Event.objects.count(), "event")
        files = wording.count(StoredFile.objects.count(), "file")
        last = Event.objects.last()
        ending = f" The chain ends with {last.hash}." if last else ""
        self.stdout.write(f"{events} and {files} are intact.{ending}")
