"""Installed outside the checkout, as a user would install it."""

import re
import subprocess
import sys

import pytest
import requests

from tests.servers import running
from tests.servers.site import ROOT


def run(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("installed")
    run(sys.executable, "-m", "venv", folder)
    return folder / "bin"


def wheel(folder):
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT)  # by way of the source archive
    return next(folder.glob("*.whl"))


def git_url(folder):
    return f"git+{ROOT.as_uri()}@{run('git', '-C', ROOT, 'rev-parse', 'HEAD').strip()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_the_demo_runs_with_its_templates_and_assets(source, programs, tmp_path):
    env = {k: v for k, v in running.environment(tmp_path).items() if k != "PYTHONPATH"}
    pip = ["env", "-u", "PYTHONPATH", programs / "pip"]
    run(*pip, "uninstall", "--yes", "tprflow")
    run(*pip, "install", "--constraint", ROOT / "requirements.txt", source(tmp_path))
    [package] = programs.parent.glob("lib/*/site-packages/tprflow")
    for tracked in run("git", "-C", ROOT, "ls-files", "templates", "*/static/*").splitlines():
        assert (
            (package if tracked.startswith("templates/") else package.parent) / tracked
        ).exists()

    with running.tprflow(env, "demo", [programs / "tprflow"], cwd=tmp_path) as (address, _):
        page = requests.get(address, timeout=60)
        assets = re.findall(r'"(/static/[^"]+)"', page.text)
        assert (page.status_code, "Sign in" in page.text, len(assets) > 2) == (200, True, True)
        assert all(requests.get(address + one, timeout=60).ok for one in assets)
    arguments = ["commentary", *_an_edition(env, programs, tmp_path), "-o", "note.pdf", "--demo"]
    subprocess.run([programs / "tprflow", *arguments], env=env, cwd=tmp_path, check=True)
    assert (tmp_path / "note.pdf").read_bytes().startswith(b"%PDF")


def _an_edition(env, programs, folder):
    code = (
        "from consultation.publishing.models import Publication as P; e = P.objects.last().edition;"
        "print(e.route.slug, e.timetable.year, e.version)"
    )
    command = [programs / "tprflow", "shell", "-v0", "-c", code, "--demo"]
    return subprocess.check_output(command, env=env, cwd=folder, text=True).split()
