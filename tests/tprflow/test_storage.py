import resource

import pytest

from tprflow.errors import Unavailable
from tprflow.files import store
from tprflow.files.models import StoredFile


def test_a_write_that_the_disk_cuts_short_leaves_nothing_and_can_be_repeated(
    world, settings, tmp_path
):
    settings.MEDIA_ROOT, content, held = tmp_path, bytes(2**20), StoredFile.objects.count()
    usual = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (len(content) - 1, usual[1]))
    try:
        with pytest.raises(Unavailable, match=r"big\.bin could not be stored \(File too large\)"):
            store.store(world.admin, "big.bin", content)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, usual)
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []
    assert StoredFile.objects.count() == held
    assert store.read(store.store(world.admin, "big.bin", content)) == content
