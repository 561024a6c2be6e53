"""The digest that an event holds of a response, a comment, a filing or an appeal.

The services record it and `verify_audit` works it out again, so the formula must never change.
"""

from collections.abc import Iterable

from consultation.cases.models import Appeal, Comment, Filing, Response
from tprflow.audit.log import digest
from tprflow.files.models import StoredFile

AnyStatement = Response | Comment | Filing | Appeal


def statement_digest(statement: AnyStatement, files: Iterable[StoredFile]) -> str:
    """`files` are the statement's own, in the order in which they were attached."""
    hashes = [file.sha256 for file in files]
    match statement:
        case Response():
            positions = [
                (one.change_id, one.unchanged_id, one.verdict, one.counter_s, one.reasons)
                for one in statement.positions.all()
            ]
            return digest([positions, hashes])
        case Comment():
            return digest([statement.text, hashes])
        case Filing():
            return digest([statement.answers, statement.facts, hashes])
        case Appeal():
            return digest([statement.grounds, hashes])
