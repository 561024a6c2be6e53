"""One table of steps for each procedure. No Django."""

from consultation.procedures.change import CHANGE
from consultation.procedures.cycle import CYCLE, REVISION

PROCEDURES = {procedure.key: procedure for procedure in [CHANGE, REVISION, CYCLE]}
