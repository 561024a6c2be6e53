from lxml import html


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
