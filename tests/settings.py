"""The product's settings, with a throwaway data folder and mail kept in memory."""

import atexit
import os
import shutil
import tempfile

_data = tempfile.mkdtemp(prefix="tprflow-tests-")
atexit.register(shutil.rmtree, _data, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("TPRFLOW_")]:
    if _name != "TPRFLOW_REAL_DATA":
        del os.environ[_name]
os.environ.update(TPRFLOW_DATA_DIR=_data, REDIS_URL="", EMAIL_URL="", TPRFLOW_LOG_LEVEL="WARNING")
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")

from tprflow.settings import *  # noqa: E402, F403
from tprflow.settings import DATABASES  # noqa: E402

MAIL_LEAVES = True
EMAIL_BACKEND = "django.core.mail.backends.locmem.EmailBackend"  # benchmarks run outside pytest
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["TEST"] = {"NAME": f"{_data}/test.sqlite3"}
