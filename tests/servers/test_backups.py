import json
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from zipfile import ZipFile

import psycopg
import pytest

from tests import stored
from tests.servers import running


@pytest.fixture
def backup():
    return stored.OLDEST_BACKUP


def succeeds(env, *arguments):
    done = running.manage(env, *arguments)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def refusal(env, *arguments):
    done = running.manage(env, *arguments)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    return done.stderr


def contents(path):
    """Every file's bytes, and every table's rows by column, with JSON columns parsed."""

    def value(cell):
        try:
            return json.loads(cell) if isinstance(cell, str) and cell[:1] in "{[" else cell
        except ValueError:
            return cell

    with ZipFile(path) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        found = {name: archive.read(f"files/{name}") for name in manifest["files"]}
        for table, columns in manifest["columns"].items():
            rows = [json.loads(line) for line in archive.open(f"tables/{table}.jsonl")]
            found |= {
                (table, one): [value(row[at]) for row in rows] for at, one in enumerate(columns)
            }
    return found


def rewritten(source, target, name, change):
    with ZipFile(source) as old, ZipFile(target, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return target


def test_an_installation_moves_to_postgresql_and_back_unchanged(backup, new_database, tmp_path):
    url = new_database("migrated")  # later than the backup, as a first start leaves it
    moved = running.environment(tmp_path / "moved", DATABASE_URL=url)
    assert "are intact" in succeeds(moved, "restore", backup)
    assert "already holds data" in refusal(moved, "restore", backup)
    succeeds(moved, "backup", tmp_path / "moved.zip")
    assert (tmp_path / "moved.zip").stat().st_mode & 0o077 == 0
    assert "already exists" in refusal(moved, "backup", tmp_path / "moved.zip")
    old, new = contents(backup), contents(tmp_path / "moved.zip")
    clauses = ("cases_deadline", "clause")
    old[clauses] = stored.upgraded("cases_deadline", old[clauses])
    assert [key for key in old if old[key] != new[key]] == []

    succeeds(moved, "create_admin", "new@example.org")  # so new rows get unused numbers
    with psycopg.connect(url) as connection:
        found = "SELECT count(*) FROM search_passage WHERE vector @@ to_tsquery('simple', 'ely')"
        assert connection.execute(found).fetchone()[0] > 0
        with pytest.raises(psycopg.IntegrityError, match="append-only"):
            connection.execute("TRUNCATE audit_event")

    back = running.environment(tmp_path / "back")
    succeeds(back, "restore", tmp_path / "moved.zip")
    succeeds(back, "backup", tmp_path / "back.zip")
    assert contents(tmp_path / "back.zip") == new


def test_a_backup_is_of_one_instant_while_operators_respond(site, new_database, tmp_path):
    case, enough, answers = site.world.submitted(), threading.Event(), []
    post = site.caller(site.world.metro)
    site.start("web")

    def keep_responding():
        while not enough.is_set() and len(answers) < 5000:
            file = post("files", upload=("note.txt", str(len(answers)))).json()["id"]
            stance = {"verdict": "agree", "reasons": str(len(answers)), "files": [file]}
            answers.append(post(f"proposals/{case.proposal_id}/respond", revision=1, **stance))

    with ThreadPoolExecutor() as pool:
        responding = pool.submit(keep_responding)
        try:
            running.wait_for(lambda: answers or responding.done(), "a response")
            acknowledged = len(answers)
            succeeds(site.env, "backup", tmp_path / "live.zip")
        finally:
            enough.set()
        responding.result()
    assert {one.status_code for one in answers} == {200}
    held = contents(tmp_path / "live.zip")
    responses = len(held["cases_response", "id"])
    events = [kind for kind in held["audit_event", "kind"] if kind.startswith("response.")]
    assert acknowledged <= responses == len(events) <= len(answers)
    elsewhere = running.environment(tmp_path / "new", DATABASE_URL=new_database("migrated"))
    assert "are intact" in succeeds(elsewhere, "restore", tmp_path / "live.zip")


def test_a_faulty_backup_is_refused_and_leaves_nothing_behind(backup, new_database, tmp_path):
    env = running.environment(tmp_path, DATABASE_URL=new_database("migrated"))
    whole, bad = backup.read_bytes(), tmp_path / "bad.zip"
    middle = len(whole) // 2
    for damaged in (whole[:middle], whole[:middle] + bytes(200) + whole[middle + 200 :]):
        bad.write_bytes(damaged)
        assert "damaged" in refusal(env, "restore", bad)
    assert "No such file" in refusal(env, "restore", tmp_path / "none.zip")
    for name, change, said in [
        ("manifest.json", lambda old: old.replace(b"0001_initial", b"9999_next"), "later version"),
        ("manifest.json", lambda old: old.replace(b'"format": 1', b'"format": 2'), "later version"),
        ("tables/cases_position.jsonl", lambda old: old.partition(b"\n")[2], "should have"),
    ]:
        assert said in refusal(env, "restore", rewritten(backup, bad, name, change))

    forged = rewritten(
        backup, bad, "tables/audit_event.jsonl", lambda old: old.replace(b"Ely", b"Elk")
    )
    assert "has been altered. Do not put it into service" in refusal(env, "restore", forged)


def test_a_backup_says_when_storage_has_lost_a_file(tmp_path):
    env = running.environment(tmp_path)
    assert "no database" in refusal(env, "backup", tmp_path / "backup.zip")
    stored.unpacked(stored.ALL[0], tmp_path)
    shutil.rmtree(min((tmp_path / "files").iterdir()))
    assert "It lacks 1 file" in refusal(env, "backup", tmp_path / "backup.zip")
    assert (tmp_path / "backup.zip").exists()
