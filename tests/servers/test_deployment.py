"""What is shipped for running it, and what a running installation says about itself."""

import json
import shlex
import shutil
import subprocess

import yaml

from tests import needs
from tests.servers import running
from tests.servers.site import EVERYTHING, ROOT, command_of


def example_settings():
    lines = (ROOT / "deploy/tprflow.env").read_text().splitlines()
    return dict(line.split("=", 1) for line in lines if not line.startswith("#"))


def test_the_example_settings_pass_the_deployment_check(tmp_path):
    mine = running.environment(tmp_path)
    servers = ("DATABASE_URL", "REDIS_URL", "EMAIL_URL", "TPRFLOW_DATA_DIR")
    env = mine | {name: value for name, value in example_settings().items() if name not in servers}
    done = running.manage(env, "check", "--deploy", "--fail-level", "WARNING")
    assert done.stdout == "System check identified no issues (0 silenced).\n", done.stderr


def test_systemd_accepts_the_units(tmp_path):
    analyse = needs.program("systemd-analyze")
    for unit in (ROOT / "deploy/systemd").iterdir():
        text = unit.read_text().replace("=/opt/tprflow/bin/", f"={shutil.which('env')} ")
        (tmp_path / unit.name).write_text(text)
    units = [str(one).replace("@.", "@mail.") for one in tmp_path.iterdir()]
    done = subprocess.run([analyse, "verify", *units], capture_output=True, text=True)
    assert (done.returncode, "tprflow" in done.stderr) == (0, False), done.stderr


def test_compose_runs_the_commands_that_the_fault_tests_run():
    services = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]
    units = {"deadlines": "worker@celery", "mail": "worker@mail", "slow": "worker@slow"}
    for name, unit in (units | {"beat": "beat"}).items():
        unnamed = [one for one in command_of(unit)[2:] if one != "-n" and "@" not in one]
        assert shlex.split(services[name]["command"]) == unnamed


def test_every_process_logs_json_and_no_secret_address(site):
    site.world.submitted()
    site.start(*EVERYTHING)
    answer = site.get("/calendar/a-secret.ics")
    site.settle()
    running.wait_for(lambda: site.get("/readyz?strict").ok, "readiness")
    site.kill()
    lines = [json.loads(line) for line in site.log.read_text().splitlines()]
    assert all({"time", "level", "logger", "message"} <= line.keys() for line in lines)
    [request] = [one for one in lines if one.get("request_id") == answer.headers["X-Request-ID"]]
    assert (request["route"], request["status"]) == ("calendar/<slug:token>.ics", 404)
    assert {"handler": "mail.deliver", "attempt": 1}.items() <= next(
        line for line in lines if line.get("handler") == "mail.deliver"
    ).items()
    assert "a-secret" not in site.log.read_text()
