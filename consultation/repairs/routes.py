"""Merging or removing a route that was made by mistake, as long as nothing has been built on it."""

from functools import partial

from django.db import transaction

from consultation.dossier.models import Dossier
from consultation.following.models import Follow
from consultation.repairs.imports import Undo, carry_out, name_proposals, refusing_if_used
from rulebook import editions, imports, routes
from rulebook.models import Edition, Route
from rulebook.network.models import Match
from rulebook.readers.book import Book, Header
from rulebook.review.models import Review
from tprflow import wording
from tprflow.accounts.models import User
from tprflow.audit.log import record
from tprflow.errors import Refused


def obstacle(route: Route, *, merging: bool) -> str:
    """Say why the route must stay, or return the empty string if it need not."""
    if published := editions.for_route(route).exclude(kind=Edition.Kind.BASELINE).last():
        return f"{published} has been published."
    if proposals := route.proposals.filter(discarded=False):
        return f"It has {name_proposals(proposals)}."
    if cases := route.cases.count():
        return f"It has {wording.count(cases, 'case')}, such as a request or a timetable’s cycle."
    if not merging and (forums := route.meetings.count()):
        return f"It has {wording.count(forums, 'forum')}, which a merge would keep."
    return ""


def merge_plans(route: Route, into: Route) -> list[imports.Plan]:
    """Say what importing each of the route's books into the other route would do."""
    return [
        imports.plan(*_as_import(one, into), replacing=False) for one in editions.for_route(route)
    ]


@transaction.atomic
def merge(actor: User, route: Route, into: Route, *, confirmed: bool = False) -> None:
    """Move everything to the other route, and remove this one.

    Its books are imported there, so that they join that route's entries and lose nothing of them.
    """
    actor.require_admin("manage routes")
    if route == into:
        raise Refused("Choose a different route.", field="into")
    for one in sorted((route, into), key=lambda one: one.pk):
        routes.lock(one)
    if why := obstacle(route, merging=True):
        raise Refused(f"{route} cannot be merged into another route. {why}")
    for edition in editions.for_route(route):
        source = edition.imports.latest("pk")
        book, to = _as_import(edition, into)
        merged, _ = imports.import_book(actor, source.file, book, to, confirmed=confirmed)
        _move_reviews(edition, merged)
    into.planners.add(*route.planners.all())
    into.operators.add(*route.operators.all())
    for meeting in route.meetings.all():
        meeting.route = into
        meeting.save_as(actor)
        record(actor, "forum.moved", meeting, f"Moved from {route} to {into}.")
    matched = Match.objects.filter(route=into).values("words")
    Match.objects.filter(route=route).exclude(words__in=matched).update(route=into)
    for follow in Follow.objects.filter(route=route):
        Follow.objects.get_or_create(
            user=follow.user, route=into, words=follow.words, defaults={"location": follow.location}
        )
    Dossier.objects.filter(route=route).update(route=into)
    _delete(actor, route)
    record(actor, "route.merged", into, f"Merged {route} into {into}.", route=route.pk)


@transaction.atomic
def remove(actor: User, route: Route) -> None:
    actor.require_admin("manage routes")
    routes.lock(route)
    if why := obstacle(route, merging=False):
        raise Refused(f"{route} cannot be removed. {why}")
    books = wording.listing(editions.for_route(route))
    _delete(actor, route)
    record(actor, "route.removed", route, f"Removed {route}{f', with {books}' if books else ''}.")


def _as_import(edition: Edition, into: Route) -> tuple[Book, imports.Destination]:
    entries = [one.content for one in editions.versions_in(edition).defer("words")]
    to = imports.Destination(into.name, edition.timetable.year, edition.version)
    return Book(Header(dated=edition.published_on), entries), to


def _move_reviews(edition: Edition, merged: Edition) -> None:
    """Give the doubts and corrections of an edition to the versions that were just made from it."""
    made = editions.versions_in(merged).filter(source=merged.imports.last(), review=None)
    copies = {one.content: one for one in made}
    reviews = Review.objects.filter(version__placements__edition=edition)
    for review in reviews.select_related("version"):
        if copy := copies.pop(review.version.content, None):
            review.version = copy
            review.save()


def _delete(actor: User, route: Route) -> None:
    with refusing_if_used(route):
        for discarded in route.proposals.all():
            for revision in discarded.revisions.all():
                revision.delete_as(actor)
            discarded.delete()
        for edition in editions.for_route(route).reverse():
            carry_out(actor, Undo(edition, list(edition.imports.all()), restored=[]))
        for dossier in Dossier.objects.filter(route=route).exclude(archive=""):
            transaction.on_commit(partial(dossier.archive.delete, save=False))
        for model in (Dossier, Follow, Match):
            model.objects.filter(route=route).delete()
        Route.objects.get(pk=route.pk).delete_as(actor)
