"""Transactions that all take their locks in one order cannot deadlock. SQLite has only one."""

import re

ORDER = ["rulebook_route", "cases_case", "proposals_proposal", "the event chain"]


class LockOrder:
    """Watches one transaction's SQL. `db` is from before it: nobody else can lock a new row."""

    def __init__(self, db):
        self.db, self.held = db, []

    def __call__(self, execute, sql, parameters, *rest):
        if "pg_advisory_xact_lock" in sql:
            self._take(ORDER[-1], 0)
        elif "FOR NO KEY UPDATE" in sql:
            table = re.search(r'FROM "(\w+)"', sql)[1]
            if table in ORDER and parameters[0] in getattr(self.db, table):
                self._take(table, parameters[0])
        return execute(sql, parameters, *rest)

    def _take(self, table, pk):
        """Several cases, each with its proposal, are locked only under their route's lock."""
        if (table, pk) in self.held:
            return
        tables = [name for name, _ in self.held]
        if table == "cases_case" and ORDER[0] in tables:
            tables = [name for name in tables if name == ORDER[-1]]
        elif table == "cases_case":
            assert table not in tables, f"Case {pk} is locked after {self.held}, with no route."
        is_in_order = all(ORDER.index(name) <= ORDER.index(table) for name in tables)
        assert is_in_order, f"{table} {pk} is locked after {self.held}."
        self.held.append((table, pk))
