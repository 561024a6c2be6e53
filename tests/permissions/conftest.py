import pytest

from tests.permissions.awkward import Awkward
from tests.permissions.scene import built
from tests.permissions.visiting import Visitors


@pytest.fixture(scope="package")
def scene(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), built(Awkward()) as scene:
        yield scene


@pytest.fixture(scope="package")
def visitors(scene):
    return Visitors(scene)
