"""What the cycle's screens offer each role, so that none is a dead end."""

from lxml import html

from tests.forms import words


def test_draft_rules_before_consultation_has_ended_get_a_warning(world, cycling):
    address = f"{cycling.route_cycle.get_absolute_url()}draft/"
    world.move_to("2022-09-19T10:00")
    page = words(world.client(world.admin).get(address))
    assert "Consultation on changes has not ended" in page
    assert "until 5pm on Fri 14 October 2022 Warning" in page
    world.move_to("2022-10-17T10:00")
    assert "Nothing stands in the way" in words(world.client(world.admin).get(address))


def test_the_screens_lead_from_the_board_to_the_final_rules_and_an_appeal(world, cycling):
    cycling.propose()
    cycling.issue_draft()
    [change], address = cycling.changes(), cycling.route_cycle.get_absolute_url()
    cycling.respond(world.metro, {change: ("agree",)})
    world.move_to("2022-11-28T10:00")
    admin, operator = world.client(world.admin), world.client(world.metro)

    board = admin.get(f"{address}board/")
    headings = html.fromstring(board.text).xpath("//table//th/text()")
    assert headings == ["Change", "Old to new", "Metro", "Decision"]
    assert "2½ to 3 " in words(board)
    assert "No response on any change from Charter, Freight and Intercity." in words(board)

    reading = words(admin.get(f"{address}board/changes/{change.pk}/"))
    assert "It has not been decided yet. Only a planner" in reading
    assert "Reasons for the decision" not in reading

    stopped = words(admin.get(f"{address}final/"))
    assert "Stops publication" in stopped
    assert "Preview" not in stopped
    cycling.rule()
    assert "Preview" in words(admin.get(f"{address}final/"))

    assert "Appeal against" not in words(operator.get(address))
    cycling.issue_final()
    admin, operator = world.client(world.admin), world.client(world.metro)  # two months on
    assert "It confirms 1 change from the Draft Rules" in world.mail_to(world.metro)[-1].body
    assert "Appeal against the Final Rules" in words(operator.get(address))
    assert "Appeal against" not in words(admin.get(address))
