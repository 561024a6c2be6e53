from typing import Any

from rulebook.network import register
from rulebook.network.bplan import BPLAN
from rulebook.network.loads.command import LoadCommand
from tprflow import wording


class Command(LoadCommand):
    help = "Load locations, links, timing loads and SRTs from a Bplan file."
    source = BPLAN

    def findings(self) -> tuple[dict[str, Any], list[str]]:
        found = register.disagreements()
        data = [
            {
                **one.agreed.key.as_dict(),
                "agreed_s": one.agreed.seconds,
                "bplan_s": one.bplan_s,
                "since": one.since.isoformat(),
            }
            for one in found
        ]
        how_many = wording.count(len(found), "agreed SRT")
        heading = f"Bplan disagrees with {how_many}. What was agreed stands."
        return {"disagreements": data}, [heading, *map(str, found)] if found else []
