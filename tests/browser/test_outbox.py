"""An admin finds a message, corrects its address and sends it again."""


def test_an_admin_puts_a_wrongly_addressed_message_right(demo):
    demo.become("Admin")
    demo.page.goto("/manage/outbox/")
    demo.fill({"Address or subject": "published"})
    demo.press("Find mail")
    demo.look("outbox-list")
    demo.follow("published")
    message = demo.url
    demo.follow("Mark it as wrongly addressed")
    demo.press("Mark it as wrongly addressed")
    demo.sees("Say how you know that the address was wrong.")
    demo.look("outbox-wrong-address")
    demo.fill({"Reason": "Its owner never had it."})
    demo.press("Mark it as wrongly addressed")
    demo.sees("Sent to a wrong address", "Its owner never had it.")
    demo.look("outbox-message")

    demo.follow("Correct the address")
    demo.fill({"E-mail address": "corrected@example.org"})
    demo.press("Save")
    demo.page.goto(message)
    demo.press("Send it again")
    demo.sees("It is being sent to corrected@example.org.")
    demo.page.set_viewport_size({"width": 375, "height": 800})
    assert demo.page.evaluate("document.documentElement.scrollWidth") <= 375
    demo.look("outbox-message-phone")
