from dataclasses import dataclass

from rulebook.schedules.affected import FREIGHT
from tprflow.accounts.models import Organisation


@dataclass(frozen=True)
class Row:
    """`operators` are the codes of its train or trains. `short_s` is how far it falls short."""

    operators: tuple[str, ...]
    short_s: int
    cells: tuple[str, ...]


@dataclass(frozen=True)
class Report:
    """`examined` is how many schedules were compared. `notes` say what the rows cannot."""

    columns: tuple[str, ...]
    rows: list[Row]
    examined: int
    notes: tuple[str, ...] = ()

    def table(self, first: Organisation | None = None) -> list[tuple[str, ...]]:
        """The cells, worst first, with that operator's trains ahead of the rest."""
        own = {first.code.upper()} - {""} if first else set()
        if first and first.kind == Organisation.Kind.FREIGHT:
            own.add(FREIGHT)
        rows = sorted(self.rows, key=lambda r: (own.isdisjoint(r.operators), -r.short_s, r.cells))
        return [row.cells for row in rows]
