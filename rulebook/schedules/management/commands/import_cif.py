from rulebook.network.loads.command import LoadCommand
from rulebook.schedules.services import CIF


class Command(LoadCommand):
    help = "Load train schedules from a full or update CIF file."
    source = CIF
