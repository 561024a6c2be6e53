"""Loading the demo, once."""

from django.conf import settings
from django.db import transaction

from consultation.demo import cast, stage, stories
from tprflow import clock
from tprflow.accounts.models import User

BEGAN_DAYS_AGO = 60


def load_once() -> str:
    """Returns what to tell the person who started it."""
    if not User.objects.people().exists():
        load()
    accounts = User.objects.people().filter(is_active=True, email__endswith="@example.org")
    lines = [f"  {one.name:<32}{one.email}" for one in accounts.order_by("pk")]
    return "\n".join(
        [
            f"The tprflow demo is at {settings.SITE_URL}/",
            f"Sign in there with one click, or with the password {cast.PASSWORD}:",
            *lines,
            "To run a command on the demo's data, add --demo. Ctrl-C stops it.",
        ]
    )


@transaction.atomic
def load() -> None:
    with clock.held_at(stage.days_ago(clock.now(), BEGAN_DAYS_AGO)):
        set_up = stage.Stage(cast.assemble())
    stage.play([story(set_up) for story in stories.ALL])
