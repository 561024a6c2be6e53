"""The first route, its book and its people. Everything else is copied from what they do."""

from dataclasses import replace
from functools import cached_property
from itertools import count, islice, product

from django.db.models import F

from rulebook import editions, imports, routes
from rulebook.content import Kind
from rulebook.models import Route
from rulebook.readers.formats import read_book
from tests.world import SAMPLE_PAGE, World
from tprflow.accounts.models import Organisation, User
from tprflow.jobs import queue
from tprflow.jobs.models import Job
from tprflow.mail.models import Message

ENTRIES = 5000
OPERATORS = 59  # with the infrastructure manager, 60 organisations
EVERYWHERE = 3  # operators that run on every route
ON_A_ROUTE = 12
# In every name that must differ between copies. Its last letter is the route's, and the one
# before is the nation's.
MARK = "qzaa"

_STEMS = "Ash Brook Cold Dun East Fern Glen Hart King Lang Mill New Oak Red Stan Thorn"
_ENDS = "bury by combe den field ford ham hurst ley mouth pool stead stow ton wick worth"
_SECTIONS = {"5.2": "Headways", "5.3": "Junction Margins and Station Planning Rules"}


class Cast(World):
    """`freight` runs on every route, so it has the most to do."""

    def __init__(self, traveller):
        self._traveller = traveller
        manager = Organisation.infrastructure_manager()
        User.objects.process("Deadline task")  # before anything that is copied
        self.admin = self._person("Admin", "admin", manager)
        self.everyone = [self._operator(f"Operator {n:02} {MARK[:-1]}") for n in range(OPERATORS)]
        self.operators = self.everyone[:ON_A_ROUTE]
        self.freight, self.metro, self.intercity = self.operators[:EVERYWHERE]

    def open_route(self):
        manager = self.admin.organisation
        planners = [self._person(f"Planner {n} {MARK}", "planner", manager) for n in (1, 2)]
        self.planner, self.colleague = planners
        self.route = routes.save(
            self.admin,
            Route(),
            name=f"Route {MARK}",
            series=MARK,
            planners=planners,
            operators=[person.organisation for person in self.operators],
        )
        sample = read_book(SAMPLE_PAGE.read_bytes())
        book = replace(sample, entries=list(islice(_entries(sample.entries), ENTRIES)), doubts=[])
        to = imports.destination(book, route=self.route.name)
        self.baseline = imports.import_book(self.admin, self.file(self.admin), book, to)[0]
        self.page = len(sample.entries)

    @classmethod
    def found(cls, traveller):
        """The same cast, in a database that has been built."""
        cast = cls.__new__(cls)
        cast._traveller, cast.route = traveller, Route.objects.earliest("pk")
        cast.planner, cast.baseline = cast.route.planners.first(), cast.route.editions.first()
        cast.everyone = list(User.objects.filter(name__endswith=" operator"))
        return cast

    @cached_property
    def margins(self):
        return list(editions.versions_in(self.baseline).filter(kind=Kind.JUNCTION_MARGIN))

    def work(self, *, slow=False):
        """Mail is marked as sent all at once."""
        while True:
            queue.waiting_in(queue.Lane.MAIL).update(state=Job.State.DONE, attempts=1)
            Message.objects.filter(sent_at=None).update(sent_at=F("queued_at"))
            due = queue.due() if slow else queue.due() & queue.quick()
            if not (job := due.order_by("pk").first()):
                return
            queue.run(job.pk)


def _entries(page):
    """The sample page over and over, each time at other places."""
    towns = [stem + end for end, stem in product(_ENDS.split(), _STEMS.split())]
    for n in count():
        lap, at = divmod(n, len(towns))
        town = f"{towns[at]}{MARK}{('', ' North', ' South')[lap]}"
        section = "5.2" if n < 100 else "5.3"
        for one in page:
            yield replace(
                one,
                location=f"{town} Junction" if "Junction" in one.location else town,
                section=section,
                section_title=_SECTIONS[section],
                line_of_route=f"LN{100 + n // 8}",
                line_name=f"{towns[n // 8]}{MARK} line",
            )
