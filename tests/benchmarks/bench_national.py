"""Pages, a rush of responses and a mass deadline, in a process of their own on PostgreSQL."""

import subprocess
import sys

from django.conf import settings

from tests.servers import running


def measure():
    with running.postgresql(fsync="on", shared_buffers="1GB", max_wal_size="8GB") as database:
        env = running.environment(
            settings.DATA_DIR / "national",
            DATABASE_URL=database,
            DJANGO_SETTINGS_MODULE="tests.benchmarks.national.settings",
            TPRFLOW_LOG_LEVEL="WARNING",
        )
        subprocess.run([sys.executable, "-m", "tests.benchmarks.national"], env=env, check=True)
    return []
