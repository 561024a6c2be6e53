from django.urls import path

from consultation.forums import views

app_name = "forums"
urlpatterns = [
    path("forums/", views.meeting_list, name="list"),
    path("forums/new/<slug:route>/", views.arrange, name="call"),
    path("forums/<int:pk>/", views.meeting_detail, name="meeting"),
    path("forums/<int:pk>/edit/", views.arrange, name="change"),
    path("forums/<int:pk>/order/", views.reorder, name="reorder"),
    path("forums/<int:pk>/cancel/", views.cancel, name="cancel"),
    path("forums/<int:pk>/minutes/", views.write_minutes, name="write"),
    path("forums/<int:pk>/minutes/issue/", views.issue_minutes, name="issue"),
    path("forums/<int:pk>/minutes.pdf", views.minutes_pdf, name="minutes"),
    path("forums/<int:pk>/actions/", views.add_action, name="add_action"),
    path("forums/actions/<int:pk>/remove/", views.remove_action, name="remove_action"),
    path("forums/actions/<int:pk>/close/", views.close_action, name="close_action"),
]
