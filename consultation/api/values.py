"""The types that requests and answers are made of, with the same limits as the pages."""

import re
from datetime import UTC, date, datetime
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    Strict,
)

from consultation.cases.dates import timetables
from rulebook import models
from rulebook.notation import LONGEST
from tprflow.web.fields import MAX_FILES, MAX_TEXT

LARGEST_ID = 2**31 - 1


class In(BaseModel):
    model_config = ConfigDict(extra="forbid", use_attribute_docstrings=True)


class Out(BaseModel):
    model_config = ConfigDict(from_attributes=True, use_attribute_docstrings=True)

    @classmethod
    def read(cls, source: object, /, **given: Any) -> Self:
        """Each field that is not given is the source's attribute of the same name."""
        rest = {name: getattr(source, name) for name in cls.model_fields if name not in given}
        return cls.model_validate(rest | given)


def _tidy(text: Any) -> Any:
    return text.replace("\r\n", "\n").strip() if isinstance(text, str) else text


def _one_line(text: Any) -> Any:
    return re.sub(r"[\r\n]+", " ", text).strip() if isinstance(text, str) else text


def _iso(value: Any) -> Any:
    # Pydantic would read a number as seconds since 1970.
    if not (isinstance(value, str) and re.match(r"\d{4}-\d\d-\d\d", value)):
        raise ValueError("Write it in ISO form, like 2026-06-08 or 2026-06-08T16:00:00Z.")
    if not 1990 <= int(value[:4]) <= 2100:
        raise ValueError("This must be between 1990 and 2100.")
    return value


def _timetable_key(value: Any) -> Any:
    return timetables.key_of(value) if isinstance(value, models.Timetable) else value


def _slug(value: Any) -> Any:
    return value.slug if isinstance(value, models.Route) else value


ONE_LINE = BeforeValidator(_one_line)

Id = Annotated[int, Strict(), Field(ge=1, le=LARGEST_ID)]
Ids = Annotated[list[Id], Field(max_length=2000)]
FileIds = Annotated[list[Id], Field(max_length=MAX_FILES)]
Seconds = Annotated[int, Strict(), Field(ge=-LONGEST, le=LONGEST)]
Flag = Annotated[bool, Strict()]
Line = Annotated[str, Field(max_length=200), ONE_LINE]
Reference = Annotated[str, Field(max_length=40), ONE_LINE]
Text = Annotated[str, Field(max_length=MAX_TEXT), BeforeValidator(_tidy)]
Cells = Annotated[list[Text], Field(min_length=1, max_length=200)]
Day = Annotated[date, BeforeValidator(_iso)]
Seen = Annotated[
    Annotated[int, Strict()] | None,
    Field(description="The `serial` that you read. If it has moved on, the request is `stale`."),
]

Instant = Annotated[datetime, AfterValidator(lambda at: at.astimezone(UTC).replace(microsecond=0))]
RouteSlug = Annotated[str, Field(max_length=80), BeforeValidator(_slug)]
TimetableKey = Annotated[
    str,
    Field(pattern=r"^[0-9]{4}-(principal|subsidiary)$", examples=["2027-principal"]),
    BeforeValidator(_timetable_key),
]
Subject = Annotated[
    str, Field(pattern=r"^(proposal|edition|case):[0-9]{1,10}$", examples=["proposal:12"])
]


class NamedOut(Out):
    id: int
    name: str


class FileOut(Out):
    id: int
    name: str
    size: int
    """In bytes."""
    sha256: str
