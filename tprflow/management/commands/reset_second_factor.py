from argparse import ArgumentParser
from typing import Any

from tprflow.accounts.models import User
from tprflow.commands import ProductCommand, prepare_database
from tprflow.errors import Refused
from tprflow.signin import second_factor


class Command(ProductCommand):
    help = "Remove someone's authenticator app and recovery codes, so that they can sign in again."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *args: Any, email: str, **options: Any) -> None:
        prepare_database()
        person = User.objects.people().filter(email__iexact=email).first()
        if person is None:
            raise Refused(f"There is no account for {email}.{self.where()}")
        second_factor.reset(User.objects.process("Command line"), person)
        self.stdout.write(f"{person} can now sign in without a code, and set up a new app.")
