from tprflow.audit.log import key_of
from tprflow.mail.models import Message


def test_a_message_is_filed_under_what_it_concerns_with_its_letter(world):
    case = world.accepted()
    edition = world.publish(case)
    filed = [(one.about, one.letter) for one in world.mail_to(world.metro)]
    assert filed[0] == (key_of(case.proposal), "consultation/cases/mail/notice.txt")
    assert filed[-1] == (key_of(edition), "consultation/publishing/published.txt")


def test_an_admin_pages_back_through_all_the_mail(world):
    for _ in range(13):
        world.submitted()
    admin, query, shown = world.client(world.admin), "", []
    while True:
        page = admin.get(f"/manage/outbox/{query}").context["page"]
        shown += page
        if not page.has_next():
            break
        query = f"?page={page.next_page_number()}"
    assert (shown, bool(query)) == (list(Message.objects.all()), True)
