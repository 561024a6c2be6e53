"""Work to do later. The database is the schedule; Celery only carries it out."""
