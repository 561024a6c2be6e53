from rulebook.network.loading.command import LoadCommand
from rulebook.schedules.storing import CIF


class Command(LoadCommand):
    help = "Load train schedules from a full or update CIF file."
    source = CIF
