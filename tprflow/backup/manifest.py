"""What a backup says about itself. Every later version must read each format that was released."""

import json
from dataclasses import asdict, dataclass
from zipfile import ZipFile

from tprflow import wording
from tprflow.errors import Refused

FORMAT = 1
NAME = "manifest.json"


@dataclass(frozen=True)
class Manifest:
    made_at: str
    migrations: list[list[str]]  # each an app and a name: they give the tables' shape
    columns: dict[str, list[str]]  # by table. `tables/TABLE.jsonl` has a list of values to a line
    rows: dict[str, int]
    files: list[str]  # each under `files/`
    missing: list[str]  # files that rows refer to, which storage did not have
    format: int = FORMAT

    def __str__(self) -> str:
        rows = wording.count(sum(self.rows.values()), "row")
        return f"{rows} and {wording.count(len(self.files), 'file')}"

    def write(self, archive: ZipFile) -> None:
        archive.writestr(NAME, json.dumps(asdict(self), indent=1))

    @classmethod
    def read(cls, archive: ZipFile) -> "Manifest":
        try:
            found = json.loads(archive.read(NAME))
            if found["format"] > FORMAT:
                raise Refused("It is from a later version of tprflow. Upgrade, then restore it.")
            return cls(**found)
        except (KeyError, TypeError, ValueError):
            raise Refused("It is not a tprflow backup.") from None
