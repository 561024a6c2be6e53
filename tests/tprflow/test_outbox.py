from tprflow.audit.log import key_of


def test_a_message_is_filed_under_what_it_concerns_with_its_letter(world):
    case = world.accepted()
    edition = world.publish(case)
    filed = [(one.about, one.letter) for one in world.mail_to(world.metro)]
    assert filed[0] == (key_of(case.proposal), "consultation/cases/mail/notice.txt")
    assert filed[-1] == (key_of(edition), "consultation/publishing/published.txt")
