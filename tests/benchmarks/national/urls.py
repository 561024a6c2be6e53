"""The product's addresses, and Django admin's stock list of the same proposals."""

from django.contrib import admin
from django.urls import path

from proposals.models import Proposal
from tprflow.urls import urlpatterns as product


class Site(admin.AdminSite):
    def has_permission(self, request):
        return request.user.is_authenticated


class Proposals(admin.ModelAdmin):
    """As many rows as our list and the same filters. It lacks our column of deadlines."""

    list_display = ["number", "current__title", "route", "organisation", "case__stage_key"]
    list_select_related = ["current", "route", "organisation", "case"]
    list_filter = ["route", "organisation", "case__stage_key"]
    search_fields = ["number", "current__title"]
    list_per_page = 50

    def has_view_permission(self, request, obj=None):
        return True

    def has_module_permission(self, request):
        return True

    def has_add_permission(self, request, obj=None):
        return False

    has_change_permission = has_delete_permission = has_add_permission


site = Site()
site.register(Proposal, Proposals)
urlpatterns = [path("stock/", site.urls), *product]
