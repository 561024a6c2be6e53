"""One table of steps for each procedure. Nothing in this package imports Django."""

from consultation.procedures.access_statement import ACCESS_STATEMENT
from consultation.procedures.amended_rules import AMENDED_RULES
from consultation.procedures.change import CHANGE
from consultation.procedures.cycle import CYCLE_PROPOSAL, ROUTE_CYCLE
from consultation.procedures.strategy_notice import STRATEGY_NOTICE
from consultation.procedures.study import STUDY
from consultation.procedures.tovr import TOVRS
from consultation.procedures.weekly import WEEKLY

# The procedures of requests. To add one, list it here.
REQUESTS = [*TOVRS, ACCESS_STATEMENT, STRATEGY_NOTICE, STUDY, WEEKLY]
# The procedures that a planner chooses between for a proposal, once its timetable has Final Rules.
AFTER_FINAL_RULES = [CHANGE, AMENDED_RULES]
PROCEDURES = {
    procedure.key: procedure
    for procedure in [CHANGE, AMENDED_RULES, ROUTE_CYCLE, CYCLE_PROPOSAL, *REQUESTS]
}
