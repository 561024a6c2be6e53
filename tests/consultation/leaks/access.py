"""Marks in the four engineering access procedures. Freight is consulted wherever anyone is."""

from datetime import date

from consultation.cases.requests.services import open_request
from consultation.cases.services import appeals, discussion
from consultation.procedures import PROCEDURES
from tests.consultation.request_steps import GROUNDS, organisations, take
from tests.permissions.scene_requests import answers


def plant(planting, public):
    """Gives the cases that are open to every operator."""
    world, text = planting.world, planting.text
    metro, freight, planner = world.metro, world.freight, world.planner

    def start(person, key, **given):
        usual = answers(world, key) | {"title": public, "operators": organisations(metro, freight)}
        return open_request(person, PROCEDURES[key], usual | given)

    def private(name):
        return {"confidential": True, "files": planting.files(metro, name)}

    def consult(case, name, verdict, others="agree"):
        """Gives the answer to Metro's confidential response."""
        world.respond(case, metro, verdict, text(name), **private(name))
        world.respond(case, freight, others)
        return {f"answer_{metro.organisation_id}": text(f"{name}answer")}

    june = {"starts_on": date(2023, 6, 4)}
    said = {part: text(f"block{part}") for part in ("title", "where", "change", "reasons")}
    block = start(metro, "access-statement", files=planting.files(metro, "block"), **said, **june)
    take(planner, block, "acknowledge")
    discussion.comment(planner, block, text=text("blockcomment"))

    statement = start(planner, "access-statement", **june)
    answer = consult(statement, "statement", "counter")
    discussion.comment(metro, statement, text=text("aside"), **private("aside"))
    take(planner, statement, "decide", result="accept", **GROUNDS, **answer)
    appeals.lodge(metro, statement, grounds=text("accessappeal"), **private("accessappeal"))

    strategy = start(planner, "strategy-notice")
    answer = consult(strategy, "strategy", "extend")
    take(planner, strategy, "decline", reasons="The work must be booked.")
    take(planner, strategy, "decide", result="accept", **GROUNDS, **answer)

    parts = ("title", "access", "output", "services", "impact")
    said = {part: text(f"study{part}") for part in parts} | {"due_on": date(2023, 4, 3)}
    study = start(metro, "study", files=planting.files(metro, "study"), **said, **june)
    take(planner, study, "agree", comments=text("studyterms"))
    discussion.comment(metro, study, text=text("studycomment"))
    findings = {"findings": text("findings"), "files": planting.files(planner, "findings")}
    take(planner, study, "deliver", **findings)

    weekly = start(planner, "weekly", starts_on=date(2023, 10, 4))
    answer = consult(weekly, "weekly", "counter")
    asked = {"operators": organisations(metro), "aspects": "A slot.", "reasons": "It is shut."}
    take(planner, weekly, "require", **asked)
    world.respond(weekly, metro, "revised", text("revisedslot"), **private("revisedslot"))
    ruling = {"operator": metro.organisation, "result": "amend", "reasons": text("slotruling")}
    take(planner, weekly, "rule", **ruling)
    take(planner, weekly, "decide", result="accept", **GROUNDS, **answer)
    answer = consult(weekly, "dispute", "dispute", others="accept")
    take(planner, weekly, "record", variations="As decided.", **answer)
    return [statement, strategy, weekly]
