from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from tprflow import server
from tprflow.accounts.models import Role, User
from tprflow.commands import ProductCommand, migrate


class Command(ProductCommand):
    help = "Serve real data: the web server, Celery beat and a Celery worker, in one process."

    def add_arguments(self, parser: ArgumentParser) -> None:
        server.add_port_argument(parser)

    def handle(self, *args: Any, port: int | None, **options: Any) -> None:
        listener = server.listen(server.DEFAULT_PORT if port is None else port)
        migrate()
        str(settings.SECRET_KEY)  # made now, where a failure is seen
        lines = [f"tprflow is at {settings.SITE_URL}/", f"Its files are in {settings.DATA_DIR}"]
        if not settings.MAIL_LEAVES:
            lines.append("No mail server is set (EMAIL_URL), so mail waits in the outbox.")
        if not User.objects.filter(role=Role.ADMIN, is_active=True).exists():
            command = f"TPRFLOW_SITE_URL={settings.SITE_URL} tprflow create_admin you@example.org"
            lines.append(f"There is no admin yet. In another terminal, run:\n  {command}")
        server.run(listener, "\n".join(lines))
