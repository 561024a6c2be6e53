"""Files in a bucket, on an S3 server that the test starts."""

import boto3
import pytest
from moto.server import ThreadedMotoServer

from consultation.cases.models import Case
from consultation.dossier.models import Dossier
from consultation.dossier.services import order_dossier
from tests import stored
from tests.servers import running
from tprflow.errors import Refused, Unavailable
from tprflow.files import store

KEYS = {
    "AWS_ACCESS_KEY_ID": "test",
    "AWS_SECRET_ACCESS_KEY": "test",
    "AWS_DEFAULT_REGION": "us-east-1",
    "AWS_EC2_METADATA_DISABLED": "true",
}


@pytest.fixture
def s3(monkeypatch):
    for name, value in KEYS.items():
        monkeypatch.setenv(name, value)
    port = running.free_port()
    server = ThreadedMotoServer("127.0.0.1", port, verbose=False)
    server.start()
    server.url, name = f"http://127.0.0.1:{port}", f"files-{port}"
    server.bucket = boto3.resource("s3", endpoint_url=server.url).create_bucket(Bucket=name)
    yield server
    server.stop()


@pytest.fixture
def in_bucket(s3, settings):
    options = {"bucket_name": s3.bucket.name, "endpoint_url": s3.url}
    bucket = {"BACKEND": "tprflow.files.bucket.BucketStorage", "OPTIONS": options}
    settings.STORAGES = {**settings.STORAGES, "default": bucket}


def test_a_commentary_and_a_dossier_are_stored_and_downloaded(s3, in_bucket, world):
    edition = world.publish(world.accepted())
    order_dossier(world.metro, Case.objects.get())
    world.work(slow=True)
    metro = world.client(world.metro)
    assert metro.get(f"{edition.get_absolute_url()}commentary.pdf").getvalue().startswith(b"%PDF")
    dossier = Dossier.objects.get()
    assert dossier.archive.name in {one.key for one in s3.bucket.objects.all()}
    assert dossier.archive.read().startswith(b"PK")
    assert store.first_fault() is None


def test_a_lost_file_and_a_lost_server_are_told_apart(s3, in_bucket, world):
    kept, lost = world.file(world.admin), world.file(world.admin, "lost.txt", b"lost")
    s3.bucket.Object(lost.path).delete()
    with pytest.raises(Refused, match=r"lost\.txt is missing"):
        store.read(lost)
    s3.stop()
    s3._server.server_close()
    with pytest.raises(Unavailable, match="could not be fetched"):
        store.read(kept)
    with pytest.raises(Unavailable, match="could not be stored"):
        world.file(world.admin, content=b"new")


def test_a_backup_moves_files_from_a_folder_to_a_bucket_and_back(s3, tmp_path):
    stored.unpacked(stored.ALL[-1], tmp_path / "first")
    bucket = {
        "TPRFLOW_S3_BUCKET": s3.bucket.name,
        "TPRFLOW_S3_ENDPOINT": s3.url,
        "TPRFLOW_S3_PREFIX": "live",
    }
    first, second = running.environment(tmp_path / "first"), running.environment(tmp_path / "s3")
    wrote = running.manage(first, "backup", tmp_path / "1.zip").stdout
    assert "are intact" in running.manage(second | bucket, "restore", tmp_path / "1.zip").stdout
    assert f"and {len(list(s3.bucket.objects.filter(Prefix='live/')))} files" in wrote
    assert not (tmp_path / "s3/files").exists()
    again = running.manage(second | bucket, "backup", tmp_path / "2.zip").stdout
    assert again.split()[3:6] == wrote.split()[3:6]
