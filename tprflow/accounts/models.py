from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.db import models
from django.db.models.functions import Lower
from django.utils.text import slugify
from simple_history.models import HistoricalRecords

from tprflow import clock
from tprflow.accounts.history import QuietRecords, Tracked
from tprflow.errors import NotAllowed


class Organisation(Tracked):
    """The infrastructure manager, or a Timetable Participant."""

    class Kind(models.TextChoices):
        INFRASTRUCTURE = "infrastructure", "Infrastructure manager"
        PASSENGER = "passenger", "Passenger operator"
        FREIGHT = "freight", "Freight operator"

    name = models.CharField(max_length=120)
    kind = models.CharField(max_length=20, choices=Kind)
    code = models.CharField("operator code", max_length=2, blank=True)
    mailbox = models.EmailField("shared mailbox", blank=True)
    is_active = models.BooleanField("active", default=True)
    history = HistoricalRecords()

    class Meta:
        ordering = [Lower("name")]
        constraints = [
            models.UniqueConstraint(Lower("name"), name="one_organisation_a_name"),
            models.UniqueConstraint(
                fields=["kind"],
                condition=models.Q(kind="infrastructure"),
                name="one_infrastructure_manager",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    @classmethod
    def infrastructure_manager(cls) -> "Organisation":
        defaults = {"name": "Network Rail"}
        return cls.objects.get_or_create(kind=cls.Kind.INFRASTRUCTURE, defaults=defaults)[0]

    @classmethod
    def operators(cls) -> models.QuerySet["Organisation"]:
        return cls.objects.filter(is_active=True).exclude(kind=cls.Kind.INFRASTRUCTURE)

    @property
    def is_operator(self) -> bool:
        return self.kind != self.Kind.INFRASTRUCTURE


class Role(models.TextChoices):
    PLANNER = "planner"
    OPERATOR = "operator"
    ADMIN = "admin"
    PROCESS = "process"  # a task or a command: named in the record, never signed in


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(email__iexact=username)

    def people(self) -> models.QuerySet["User"]:
        return self.exclude(role=Role.PROCESS)

    def process(self, name: str) -> "User":
        """The named actor for a task or a command."""
        defaults = {
            "name": name,
            "role": Role.PROCESS,
            "organisation": Organisation.infrastructure_manager,
            "is_active": False,
        }
        return self.get_or_create(email=f"{slugify(name)}@process.invalid", defaults=defaults)[0]


class User(Tracked, AbstractBaseUser):
    """People are deactivated, never deleted: the record refers to them."""

    email = models.EmailField("e-mail address", unique=True)
    name = models.CharField(max_length=120)
    role = models.CharField(max_length=20, choices=Role)
    organisation = models.ForeignKey(Organisation, models.PROTECT, related_name="members")
    is_active = models.BooleanField("active", default=True)
    invitation_ends_at = models.DateTimeField(null=True)
    # Sessions and password links are signed with this, so raising it ends them for good.
    access_generation = models.PositiveIntegerField(default=0)
    history = QuietRecords(
        excluded_fields=["password", "last_login", "invitation_ends_at", "access_generation"]
    )

    objects = UserManager()

    USERNAME_FIELD = EMAIL_FIELD = "email"

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_session_auth_hash(self) -> str:
        return super().get_session_auth_hash() + self.access_mark

    @property
    def access_mark(self) -> str:
        """A suffix for signatures. It is empty at first, so older sessions and links still work."""
        return f":{self.access_generation}" if self.access_generation else ""

    @property
    def is_invited(self) -> bool:
        """They have neither set a password nor come in by single sign-on."""
        return not self.has_usable_password() and self.last_login is None

    @property
    def invitation_has_expired(self) -> bool:
        ends_at = self.invitation_ends_at
        return self.is_invited and (ends_at is None or ends_at <= clock.now())

    @property
    def is_planner(self) -> bool:
        return self.role == Role.PLANNER

    @property
    def is_operator(self) -> bool:
        return self.role == Role.OPERATOR

    @property
    def is_admin(self) -> bool:
        return self.role == Role.ADMIN

    def require_admin(self, to: str) -> None:
        """Refuse anyone but an admin or a command. Whoever can run one already has the database."""
        if self.role != Role.PROCESS and not (self.is_admin and self.is_active):
            raise NotAllowed(f"Only an admin can {to}.")
