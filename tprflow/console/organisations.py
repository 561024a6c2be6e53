"""Adding and changing organisations."""

from django.db import transaction

from tprflow.accounts.models import Organisation, User
from tprflow.audit.log import record
from tprflow.errors import Refused


@transaction.atomic
def save(
    actor: User,
    organisation: Organisation,
    *,
    name: str,
    kind: str,
    code: str = "",
    mailbox: str = "",
    is_active: bool = True,
) -> Organisation:
    """Deactivating an organisation deactivates its people."""
    actor.require_admin("manage organisations")
    if Organisation.objects.filter(name__iexact=name).exclude(pk=organisation.pk).exists():
        raise Refused(f"There is already an organisation called {name}.", field="name")
    if organisation.is_operator != (kind != Organisation.Kind.INFRASTRUCTURE):
        raise Refused("There is always exactly one infrastructure manager.", field="kind")
    if not organisation.is_operator and not is_active:
        raise Refused("The infrastructure manager cannot be deactivated.", field="is_active")
    organisation.name, organisation.kind, organisation.code = name, kind, code.upper()
    organisation.mailbox, organisation.is_active = mailbox, is_active
    organisation.save_as(actor)
    leaving = [] if is_active else list(organisation.members.filter(is_active=True))
    for person in leaving:
        person.is_active = False
        person.save_as(actor)
    for person in leaving:  # after every row lock, as `record` asks
        record(actor, "person.amended", person, f"{person} was deactivated with {name}.")
    summary = f"Saved {name}." if is_active else f"Deactivated {name} and its people."
    record(actor, "organisation.saved", organisation, summary, mailbox=mailbox)
    return organisation
