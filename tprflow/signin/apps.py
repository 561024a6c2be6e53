from django.apps import AppConfig


class SigninConfig(AppConfig):
    name = "tprflow.signin"

    def ready(self) -> None:
        from tprflow.mail import signals
        from tprflow.signin import passwords

        signals.leaving.connect(passwords.discard_if_dead)
