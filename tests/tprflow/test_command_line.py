"""The real command line, in processes of its own."""

import pytest

from tests.servers import running


def test_due_needs_no_database_and_writes_nothing(tmp_path):
    done = running.manage(running.environment(tmp_path / "data"), "due", "2022-05-23T10:00", 10)
    assert (done.stdout, done.stderr) == ("2022-06-08T17:00:00+01:00\n", "")
    assert not (tmp_path / "data").exists()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["due", "Monday", "10"], "not a date and time"),
        (["due", "2022-05-23T10:00", "ten"], "whole number"),
        (["import_rules", "no-such-file.txt"], "No such file"),
    ],
)
def test_bad_input_gives_one_clear_line(tmp_path, arguments, cause):
    done = running.manage(running.environment(tmp_path), *arguments)
    [line] = done.stderr.splitlines()
    assert (done.returncode, done.stdout, cause in line) == (1, "", True)


def test_a_wrong_setting_gives_one_line_that_names_it(tmp_path):
    env = running.environment(tmp_path, TPRFLOW_REVISION_DAYS="ten")
    done = running.manage(env, "due", "2022-05-23T10:00", 10)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "TPRFLOW_REVISION_DAYS cannot be read" in done.stderr
