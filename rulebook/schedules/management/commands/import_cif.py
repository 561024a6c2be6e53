from rulebook.network.loads.command import LoadCommand
from rulebook.schedules.services import CIF


class Command(LoadCommand):
    help = "Load train schedules from CIF: a full file, an update, extra trains, or a zip of them."
    source = CIF
