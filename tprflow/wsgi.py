"""The WSGI application."""

import gc
import os
from importlib import import_module

from django.conf import settings
from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "tprflow.settings")

application = get_wsgi_application()

# Code lives as long as the process. Looking through it for garbage stalls a page for 0.1 s.
import_module(settings.ROOT_URLCONF)
gc.freeze()
