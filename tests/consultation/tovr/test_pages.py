from datetime import date

from django.urls import reverse

from consultation.cases import visibility
from consultation.cases.models import Case
from consultation.cases.services import discussion
from consultation.tovr import running_times
from rulebook.schedules.services import CIF
from tests.consultation.request_steps import take
from tests.forms import filled_in, send, words
from tests.rulebook.network.files import KEY, load
from tests.rulebook.schedules.files import header, train


def test_an_operator_checks_a_tovr_and_then_submits_it_with_its_srts(world, tovrs):
    client, url = world.client(world.freight), "/requests/tovr/"
    typed = tovrs.train(route=world.route.pk)
    refused = send(client, url, **typed | {"headcode": "6Z45"})
    assert "cannot have Z" in words(refused)
    checked = send(client, url, page=refused, headcode="6L45")
    assert "2 SRTs are missing" in words(checked)
    assert "Option 2: SRTs are missing Applies 31 May 2022" in words(checked)
    assert not Case.objects.exists()
    chosen = {"submit": "", "option": "tovr-1", **tovrs.proposal()}
    held = send(client, url, page=checked, **chosen, **{running_times.field("technical", KEY): 9})
    assert "already an SRT" in words(held)
    page = words(send(client, url, page=held, **chosen))
    assert "paused since 10am on Mon 23 May 2022, with 5 working days left" in page
    assert "answered by 17 June 2022" in page


def test_a_resubmission_starts_from_the_old_request(world, tovrs):
    files = [world.file(world.freight, "model.csv")]
    case, client = tovrs.submit("tovr-1", files=files), world.client(world.freight)
    take(world.planner, case, "fail", reasons="No source.")
    url = case.url_for("resubmit")
    checked = send(client, url)
    assert checked.context["form"]["option"].value() == "tovr-1"
    page = send(client, url, page=checked, submit="")
    assert f"A resubmission of {case}" in words(page)
    again = case.followers.get()
    assert again.procedure_key == "tovr-1"
    assert [one.technical_s for one in again.tovr.missing.all()] == [172, 260]
    filing = again.filings.first()
    assert (filing.answers["basis"], list(filing.files.all())) == ("Modelled.", files)


def test_no_option_is_chosen_for_a_new_tovr(world, tovrs):
    client, url = world.client(world.freight), "/requests/tovr/"
    checked = send(client, url, **tovrs.train(route=world.route.pk))
    assert "Choose an option" in words(send(client, url, page=checked, submit=""))
    assert not Case.objects.exists()


def test_an_option_2_request_has_no_answer_date_once_its_srts_are_rejected(world, tovrs):
    case, client = tovrs.submit("tovr-2"), world.client(world.freight)
    take(world.freight, case, "ask")
    tovrs.consult(case, "calculate")
    world.move_to("2022-05-31T10:00")
    assert "is answered by" in words(client.get(case.get_absolute_url()))
    tovrs.decide(case, "reject")
    assert "is answered by" not in words(client.get(case.get_absolute_url()))
    take(world.planner, case, "inform")
    assert "is answered by" not in words(client.get(case.get_absolute_url()))


def test_other_operators_see_only_what_is_consulted_on(world, tovrs):
    evidence = world.file(world.freight, "model.csv")
    case = tovrs.submit("tovr-1", comments="A secret flow", files=[evidence])
    metro, url = world.client(world.metro), case.get_absolute_url()
    assert metro.get(url).status_code == 404
    note = discussion.comment(world.freight, case, text="A secret aside", files=[evidence])
    tovrs.consult(case)
    send(metro, case.respond_url, verdict="agree")
    world.move_to("2022-05-31T10:00")
    tovrs.decide(case)
    assert "SRTs agreed" not in words(metro.get(url))
    take(world.planner, case, "bplan")
    tovrs.answer(case)
    seen = [
        *(metro.get(one).text for one in (url, case.respond_url, "/", "/requests/")),
        *(one.subject + one.body for one in world.mail_to(world.metro)),
    ]
    seen.append(metro.get("/requests/?format=csv").getvalue().decode())
    for private in ("6L45", "secret", "Freight", "Ashby", "Validated", "1 August"):
        assert not [text for text in seen if private in text], private
    assert "SRTs agreedBrook Jn to Côle St. Mary, pass to pass" in words(metro.get(url))
    assert case.number not in words(metro.get("/requests/?q=6L45"))
    assert not visibility.cases(world.metro).exists()
    request, notice = case.filings.all()[:2]
    assert [
        metro.get(f"{url}{path}").status_code
        for path in (
            f"filings/{notice.pk}/files/{evidence.pk}/",
            f"filings/{request.pk}/files/{evidence.pk}/",
            f"comments/{note.pk}/files/{evidence.pk}/",
            *("history/", "srts.txt", "resubmit/", "steps/answer/"),
        )
    ] == [200, 403, 404, 403, 404, 404, 404]
    assert metro.post(f"{url}steps/submit/").status_code == 404


def test_planners_have_one_queue_with_the_most_urgent_first(world, tovrs):
    runs = date(2022, 5, 24)
    waiting, usual = tovrs.submit("tovr-2"), tovrs.submit("tovr-1", headcode="6L46")
    expedited = tovrs.submit("tovr-3b", starts_on=date(2022, 6, 9), must_run_on=date(2022, 6, 9))
    tomorrow = tovrs.submit("tovr-3a", is_a4c=True, starts_on=runs)
    listed = world.client(world.planner).get(reverse("requests:list")).context["page"]
    assert list(listed) == [tomorrow, expedited, usual, waiting]
    page = words(world.client(world.planner).get("/requests/"))
    theirs = words(world.client(world.freight).get("/requests/?show=turn&kind=TOVR"))
    assert (waiting.number in theirs, usual.number in theirs) == (True, False)
    assert page.index(tomorrow.number) < page.index(waiting.number)
    assert "may finish after the train runs" in words(
        world.client(world.planner).get(tomorrow.get_absolute_url())
    )


def test_a_step_sent_after_a_colleague_has_acted_is_refused_and_keeps_what_was_typed(world, tovrs):
    case, client = tovrs.submit("tovr-1"), world.client(world.planner)
    page = client.get(case.url_for("fail"))
    tovrs.consult(case)
    sent = words(send(client, case.url_for("fail"), page=page, reasons="Too slow by half."))
    assert "You cannot fail assurance now" in sent
    assert "Too slow by half." in sent


def test_an_operator_from_off_the_route_is_ticked_if_its_trains_run_there(world, tovrs):
    outsider = world.outsider.organisation
    outsider.code = "LE"
    outsider.save()
    load(world, header() + train("A1", "ASHBY 1000, BROOK 1005, COLE 1010", "LE"), CIF)
    page = world.client(world.planner).get(tovrs.submit("tovr-1").url_for("pass"))
    assert "Outsider (1 train there)" in words(page)
    assert str(outsider.pk) in filled_in(page)["operators"]
