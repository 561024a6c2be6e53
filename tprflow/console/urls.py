from django.urls import path

from tprflow.console.views import organisations, outbox, people

app_name = "console"
urlpatterns = [
    path("people/", people.people_list, name="people"),
    path("people/invite/", people.invite, name="invite"),
    path("people/<int:pk>/", people.person, name="person"),
    path("people/<int:pk>/invite/", people.invite_again, name="invite_again"),
    path("people/<int:pk>/two-factor/", people.reset_factor, name="reset_second_factor"),
    path("sign-in/", people.sign_in_rules, name="sign_in"),
    path("organisations/", organisations.organisation_list, name="organisations"),
    path("organisations/new/", organisations.organisation, name="organisation"),
    path("organisations/<int:pk>/", organisations.organisation, name="organisation"),
    path("outbox/", outbox.outbox, name="outbox"),
    path("outbox/retry/", outbox.retry, name="retry"),
    path("outbox/<int:pk>/", outbox.message, name="message"),
    path("outbox/<int:pk>/resend/", outbox.resend, name="resend"),
    path("outbox/<int:pk>/discard/", outbox.discard, name="discard"),
    path("outbox/<int:pk>/misdirected/", outbox.misdirected, name="misdirected"),
]
