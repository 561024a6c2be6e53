"""Limits on what can be sent."""

from tprflow.settings.installation import env

MAX_UPLOAD_MB = env.int("TPRFLOW_MAX_UPLOAD_MB", 100)
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 2**20
DATA_UPLOAD_MAX_NUMBER_FIELDS = 50_000  # a decision on 2,000 changes
