from typing import Any

from consultation.search import index
from consultation.search.models import Passage
from tprflow import wording
from tprflow.commands import ProductCommand, prepare_database


class Command(ProductCommand):
    help = "Make the search index again from the record."

    def handle(self, **options: Any) -> None:
        prepare_database()
        index.rebuild()
        self.stdout.write(f"Indexed {wording.count(Passage.objects.count(), 'passage')}.")
