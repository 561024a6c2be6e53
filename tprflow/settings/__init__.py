"""Settings, from the environment. docs/running.md lists them."""

from tprflow.settings.application import *  # noqa: F403
from tprflow.settings.installation import *  # noqa: F403
from tprflow.settings.logs import *  # noqa: F403
from tprflow.settings.procedures import *  # noqa: F403
from tprflow.settings.servers import *  # noqa: F403
from tprflow.settings.sign_in import *  # noqa: F403
from tprflow.settings.uploads import *  # noqa: F403
