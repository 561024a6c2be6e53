"""The single process that holds the web server, Celery beat and a Celery worker."""
