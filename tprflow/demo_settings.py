"""The demo: its own database, files and key, no real mail, and a clock that can be moved.

The settings that name servers are ignored, so that it can never touch real data or people.
"""

from copy import deepcopy

from django.utils.functional import lazy

from tprflow import settings as real
from tprflow.settings import *  # noqa: F403

DEMO = True
DATA_DIR = real.DATA_DIR / "demo"
CLOCK_FILE = DATA_DIR / "clock"
MEDIA_ROOT = DATA_DIR / "files"
STORAGES = {**real.STORAGES, "default": real.ON_DISK}
LOGGING = real.logging_at("WARNING")
SECRET_KEY = lazy(real.stored_key, str)(DATA_DIR)
DATABASES = {"default": real.tuned(real.sqlite_in(DATA_DIR))}
CELERY_BROKER_URL = "memory://localhost/"
CELERY_BROKER_TRANSPORT_OPTIONS = {"polling_interval": 0.1}

MAIL_LEAVES = True  # here the outbox is where mail arrives
EMAIL_BACKEND = "django.core.mail.backends.dummy.EmailBackend"
SLOW_UPLOAD_MINUTES = 0  # so that moving past a deadline shows all of its mail

SITE_URL_GIVEN = ""
SITE_URL = "http://127.0.0.1:8000"
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]"]
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = False
SESSION_COOKIE_NAME = "demo_session"

INSTALLED_APPS = [*real.INSTALLED_APPS, "consultation.demo"]
ROOT_URLCONF = "consultation.demo.urls"
TEMPLATES = deepcopy(real.TEMPLATES)
TEMPLATES[0]["OPTIONS"]["context_processors"].append("consultation.demo.banner.context")
