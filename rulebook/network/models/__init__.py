from rulebook.network.models.geography import CifPlace, Link, Match, Place, TimingLoad
from rulebook.network.models.load import Load, Loaded
from rulebook.network.models.srt import Srt

__all__ = ["CifPlace", "Link", "Load", "Loaded", "Match", "Place", "Srt", "TimingLoad"]
