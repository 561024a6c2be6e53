"""From an empty `serve` to a published edition, following only what the pages and the mail say."""

import email
import re
from datetime import date, timedelta
from email.policy import default

import pytest
from aiosmtpd.controller import Controller

from tests.browser.conftest import browser  # noqa: F401
from tests.browser.visitor import Visitor
from tests.pdfs import text_of
from tests.servers import running
from tests.world import SAMPLE_PAGE

# A day to come that is within its year's Subsidiary timetable.
SOON = date((date.today() + timedelta(days=60)).year, 12, 1)  # noqa: DTZ011
BOOK = f"Wessex {SOON.year}"  # a timetable that has not ended, and is past its Final Rules
PEOPLE = """Planner, planner@example.org, Network Rail
Metro desk, metro@example.org, ME"""


class Letters:
    def __init__(self):
        self.received = []

    async def handle_DATA(self, server, session, envelope):
        self.received.append(email.message_from_bytes(envelope.content, policy=default))
        return "250 OK"

    def link_in(self, subject, to):
        def arrived():
            return [one for one in self.received if to in one["To"] and subject in one["Subject"]]

        [letter] = running.wait_for(arrived, f"“{subject}” to {to}")
        return re.search(r"http\S+", letter.get_body(["plain"]).get_content())[0]


@pytest.fixture
def smtp():
    server = Controller(Letters(), hostname="127.0.0.1", port=running.free_port(), ready_timeout=60)
    server.start()
    yield server
    server.stop()


def test_the_first_admin_is_led_from_nothing_to_a_published_edition(browser, smtp, tmp_path):  # noqa: F811
    env = running.environment(tmp_path, EMAIL_URL=f"smtp://127.0.0.1:{smtp.port}")
    env.pop("TPRFLOW_SITE_URL", None)  # so that `serve` uses its own address
    with running.tprflow(env, "serve") as (address, printed):
        admin, planner, operator = (Visitor(browser, address, env) for _ in range(3))
        made = running.manage(env | {"TPRFLOW_SITE_URL": address}, "create_admin", "a@example.org")
        join(admin, re.search(r"http\S+", made.stdout)[0])
        set_up(admin)
        join(planner, smtp.handler.link_in("account", "planner@"))
        join(operator, smtp.handler.link_in("account", "metro@"))
        agree_a_change(planner, operator)
        publish_in_three_screens(admin)

        link = smtp.handler.link_in(f"{BOOK} version 4.3 is published", "metro@")
        assert link.startswith(address)
        commentary = text_of(operator.page.request.get(link).body())
        for words in ("Version 4.3", "2½#*", "3#*", "Longer trains", "The duty manager"):
            assert words in commentary
        assert "Traceback" not in printed.read_text(), printed.read_text()
        assert admin.script_errors == []


def join(visitor, link):
    assert link.startswith(visitor.address)
    visitor.page.goto(link)
    for box in visitor.page.locator("[type=password]").all():
        box.fill("signals at whitton junction")
    visitor.press("Save and sign in")
    visitor.sees("Your tasks")


def set_up(admin):
    admin.sees("Set up tprflow", "6 steps are left")
    admin.look("first-home")
    admin.follow("Add the train operators")
    admin.fill({"Paste the list": "Metro, ME\nHaulage, ZZ\nVirtual paths, EU"})
    admin.look("first-operators")
    admin.press("Check the list")
    admin.select("Add Virtual paths as", "Leave out")
    admin.look("first-operators-check")
    admin.press("Add the operators")
    admin.sees("Added 2 operators", "Freight operator")
    admin.look("first-operators-added")

    admin.follow("invite planners and operators")
    admin.fill({"Paste the list": PEOPLE})
    admin.press("Check the list")
    admin.look("first-people-check")
    admin.press("E-mail 2 invitations")

    admin.follow("import the rule books")
    admin.attach("Rule book", SAMPLE_PAGE)
    admin.press("Upload and preview")
    admin.fill({"Timetable year": str(SOON.year)})
    admin.look("first-import")
    admin.press("Import as a baseline edition")

    admin.follow("give each route its planners and operators")
    admin.choose("Planner", exact=True)
    admin.choose("Metro")
    admin.look("first-route")
    admin.press("Save")

    admin.follow("enter the next timetable")
    admin.press("Work out the milestones")
    admin.sees("Wessex", "Draft Rules issued")
    admin.look("first-timetable")

    admin.follow("fill in the letterhead")
    admin.fill({"Signatory's name": "The duty manager", "Address": "Planning office\nThe depot"})
    admin.press("Save")
    admin.follow("Your tasks")
    assert "Set up tprflow" not in admin.page.content()


def agree_a_change(planner, operator):
    planner.fill({"Which rule do you want to change?": "whitton margin"})
    planner.look("first-planner")
    planner.press("Find the rule")
    planner.follow("Propose a change to Up train off the Feltham line")
    planner.fill({"Technical value": "2m52s"})
    planner.press("Save and continue")
    planner.choose(f"{SOON.year} Subsidiary")
    planner.fill(
        {
            "Why is the change proposed?": "Longer trains clear the junction more slowly.",
            "Planned date": str(SOON),
            "Infrastructure: source data": "Signalling plan",
            "Rolling stock: source data": "Ten-car units",
            "Which operational remedies": "None helps.",
            "impact assessment": "Not needed.",
        }
    )
    planner.press("Save and continue")
    planner.press("Submit and e-mail")
    planner.sees("Submitted as WES-0001")

    operator.follow("Your tasks")
    operator.follow("Respond WES-0001")
    operator.choose("Agree", exact=True)
    operator.press("Send the response")
    operator.sees("response is recorded")

    planner.page.reload()
    planner.follow("Decide", exact=True)
    planner.choose("Accept", exact=True)
    planner.fill({"Reasons for the decision": "It is measured.", "How were they weighed?": "Time."})
    planner.choose("(c) Train performance")
    planner.press("Record and send the decision")
    planner.sees("Accepted")


def publish_in_three_screens(admin):
    screens = []
    admin.page.on("load", lambda page: screens.append(page.url))
    admin.page.reload()
    admin.follow("Publish the next Wessex edition")
    admin.sees("2½#*", "3#*")
    admin.look("first-prepare")
    admin.press("Preview")
    admin.sees("This e-mails Metro.")
    admin.page.wait_for_load_state()
    admin.look("first-preview")
    assert len(screens) == 3
    admin.press("Publish version 4.3")
    admin.sees(f"{BOOK} version 4.3 is published. It is being e-mailed to 1 operator")
    admin.look("first-published")
