"""Limits on what can be sent. Those on what a file may hold are in `tprflow/files/limits.py`."""

from tprflow.files import limits
from tprflow.settings.installation import env

MAX_UPLOAD_MB = env.int("TPRFLOW_MAX_UPLOAD_MB", 100)
MAX_UPLOADS_MB = 5 * MAX_UPLOAD_MB  # all the files of one form
DATA_UPLOAD_MAX_MEMORY_SIZE = limits.JSON_MB * 2**20  # and all that is typed in it
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000  # a decision on 2,000 changes
MAX_REQUEST_BYTES = MAX_UPLOADS_MB * 2**20 + DATA_UPLOAD_MAX_MEMORY_SIZE
FILE_UPLOAD_HANDLERS = [
    "django.core.files.uploadhandler.MemoryFileUploadHandler",
    "tprflow.web.middleware.UploadHandler",
]
