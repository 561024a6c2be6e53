"""One table of steps for each procedure. No Django."""

from consultation.procedures.change import CHANGE

PROCEDURES = {procedure.key: procedure for procedure in [CHANGE]}
