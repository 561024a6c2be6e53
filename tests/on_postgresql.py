"""`make test-postgresql`: the tests that use the database, on a PostgreSQL server of their own."""

import os
import subprocess
import sys

from tests.servers import running

with running.postgresql() as url:
    command = [sys.executable, "-m", "pytest", "--only-database", *sys.argv[1:]]
    sys.exit(subprocess.run(command, env=os.environ | {"TEST_DATABASE_URL": url}).returncode)
