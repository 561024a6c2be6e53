from lxml import html

from consultation.cases.services import submissions


def test_an_objection_is_answered_beside_the_old_value_and_the_drafts(world, cycling):
    cycling.propose()
    cycling.issue_draft()
    cycling.respond(world.freight, {cycling.changes()[0]: ("counter", "Long trains.", 210)})
    cycling.rule(answer="They are rare.")
    letter = cycling.issue_final().letters.get(organisation=world.freight.organisation)
    rows = html.fromstring(letter.document.html).xpath(
        "//table[contains(@class, 'redline')]/tbody/tr"
    )
    assert [(row[0].text_content(), row[-1].text_content()) for row in rows] == [
        ("Old", "2½#*"),
        ("Draft", "3#*"),
    ]


def test_a_response_to_a_proposal_since_withdrawn_is_still_answered(world, cycling):
    case = cycling.propose()
    cycling.issue_draft()
    [change] = cycling.changes()
    cycling.respond(world.freight, {change: ("object", "Long trains.")})
    cycling.respond(world.metro, {change: ("agree",)})
    cycling.rule(answer="We will keep it.")
    submissions.withdraw(world.planner, case, reason="Freight is right.")
    letters = cycling.issue_final().letters
    objector, agreed, silent = (
        " ".join(
            html.fromstring(letters.get(organisation=one.organisation).document.html)
            .text_content()
            .split()
        )
        for one in (world.freight, world.metro, world.charter)
    )
    assert "You said: Long trains. Decision on the change: Withdrawn." in objector
    assert "3#* Withdrawn" in agreed
    assert ["no representation" in one for one in (objector, agreed, silent)] == [
        False,
        False,
        True,
    ]
