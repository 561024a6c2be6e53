"""Random actions and clock jumps through every procedure, with the guarantees checked each step.

A walk ends when it has reached every stage, and for proposals and the cycle taken every step.
`WALK_SEEDS=2-50` walks those seeds, takes every step of every procedure, and adds mixed walks.
`WALK_STEPS=300` goes on for that many more moves.
"""

import os

import pytest

from consultation.procedures import PROCEDURES
from tests.consultation.walks.steering import Steering
from tests.consultation.walks.walk import Walk
from tests.rulebook.network.files import GEOGRAPHY, load

WALKS = {
    "change": ["change"],
    "amended-rules": ["amended-rules"],
    "cycle": ["revision", "cycle"],
    "tovr-options-1-and-2": ["tovr", "tovr-1", "tovr-2"],
    "tovr-option-3": ["tovr-3a", "tovr-3b"],
    "statement-and-notice": ["access-statement", "strategy-notice"],
    "study-and-weekly": ["study", "weekly"],
}
LONGER = {"books": ["change", "revision", "cycle"], "everything": list(PROCEDURES)}
FIRST, _, LAST = os.environ.get("WALK_SEEDS", "1").partition("-")
IS_LONG = "WALK_SEEDS" in os.environ
FURTHER = int(os.environ.get("WALK_STEPS", "0"))
REPEAT = "WALK_SEEDS={} " * IS_LONG + f"WALK_STEPS={FURTHER} "
MOST_MOVES = 300  # for each procedure


def test_every_procedure_is_in_a_walk():
    assert sorted(key for keys in WALKS.values() for key in keys) == sorted(PROCEDURES)


@pytest.mark.parametrize("name", WALKS | LONGER if IS_LONG else WALKS)
@pytest.mark.parametrize("seed", range(int(FIRST), int(LAST or FIRST) + 1))
def test_the_guarantees_hold_at_every_step(world, settings, name, seed):
    settings.EMAIL_BACKEND = "tests.consultation.walks.surroundings.MailServer"
    settings.REFUSED_ADDRESSES, settings.REMINDER_DAYS = set(), [1]
    keys = (WALKS | LONGER)[name]
    if "tovr-1" in keys or "tovr-3a" in keys:
        load(world, GEOGRAPHY)
    walk = Walk(world, f"{name} {seed}")
    steering = Steering(walk, keys, every_step=IS_LONG)
    try:
        for _ in range(MOST_MOVES * len(keys)):
            if steering.unreached:
                steering.move()
        assert steering.unreached == set()
        for _ in range(FURTHER):
            steering.move()
    except BaseException as error:
        error.add_note(f"Repeat it with {REPEAT.format(seed)}pytest -k {name}")
        raise
    finally:
        print(f"Seed {seed} of {name}, {len(walk.log)} steps:", *walk.log, sep="\n")
