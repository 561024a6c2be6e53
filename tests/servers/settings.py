"""The product's own settings, with a clock that a test can move for every process at once."""

from tprflow.settings import *  # noqa: F403
from tprflow.settings import DATA_DIR

CLOCK_FILE = DATA_DIR / "clock"
