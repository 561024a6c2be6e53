from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

from tprflow.accounts.models import User
from tprflow.commands import ProductCommand, prepare_database
from tprflow.console import people
from tprflow.errors import Refused


class Command(ProductCommand):
    help = "Make an admin's account, or find it, and print a link that sets its password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")
        parser.add_argument("--name", default="Admin")

    def handle(self, *args: Any, email: str, name: str, **options: Any) -> None:
        try:
            validate_email(email)
        except ValidationError:
            raise Refused(f"{email} is not an e-mail address.") from None
        prepare_database()
        link = people.admin_link(User.objects.process("Command line"), name=name, email=email)
        self.stdout.write(f"Open this link to set the password:\n{link}")
