from datetime import timedelta

import pytest
from django.db.models import Q
from django.db.models.sql.compiler import SQLCompiler

from tests.world import START
from tprflow.accounts.models import Organisation, User
from tprflow.audit.models import Event
from tprflow.compiled import compiled
from tprflow.related import attach, link


def test_each_call_reads_afresh_with_its_own_values_and_the_sql_is_written_once(world, monkeypatch):
    @compiled
    def named(name):
        return User.objects.filter(name=name).select_related("organisation")

    assert named("Planner") == [world.planner]
    User.objects.filter(pk=world.admin.pk).update(name="100% '%s' _")
    monkeypatch.delattr(SQLCompiler, "as_sql")
    assert named.first("100% '%s' _").organisation == world.admin.organisation
    assert named.first("Admin") is None


def test_a_boolean_of_a_model_chooses_the_sql_and_its_other_values_go_into_it(world):
    def people_seen_by(user):
        own = Q(organisation=user.organisation_id) if user.is_operator else Q()
        return User.objects.people().filter(own).exclude(pk=user.pk) | User.objects.filter(
            name__startswith="Adm", organisation=user.organisation
        )

    quick = compiled(people_seen_by)
    for person in (world.metro, world.planner, world.freight, world.admin, world.metro):
        assert quick(person) == list(people_seen_by(person))
    assert quick(world.metro) == []
    assert world.metro in quick(world.planner)


@pytest.mark.parametrize("kind", [list, set, tuple, frozenset, dict.fromkeys])
def test_a_collection_can_be_any_length_and_hold_keys_or_models(world, kind):
    inside = compiled(lambda some: User.objects.people().filter(pk__in=some))
    outside = compiled(lambda some: User.objects.people().exclude(pk__in=some))
    everyone = set(User.objects.people())
    for chosen in ([world.metro], [], world.operators, [world.admin]):
        assert set(inside(kind(chosen))) == set(chosen)
        assert set(outside(kind(one.pk for one in chosen))) == everyone - set(chosen)


def test_none_an_instant_and_a_huge_number_can_be_asked_for(world):
    private = compiled(lambda to: Event.objects.filter(private_to=to))
    world.draft(author=world.metro)
    for to in (world.metro.organisation, None):
        assert private(to) == list(Event.objects.filter(private_to=to))
    assert private(None)
    assert private(10**30) == []
    until = compiled(lambda at: Event.objects.filter(at__lte=at))
    assert (len(until(START)), until(START - timedelta(seconds=1))) == (Event.objects.count(), [])


@pytest.mark.parametrize(
    "mistake",
    [
        lambda user: User.objects.filter(is_active=user.role == "admin"),
        lambda user: User.objects.filter(name=f"{user.name}!"),
    ],
)
def test_sql_that_would_hold_the_first_callers_value_is_refused(world, mistake):
    with pytest.raises(TypeError, match="A compiled query cannot"):
        compiled(mistake)(world.admin)


def test_rows_read_apart_are_joined_with_no_more_queries(world, django_assert_num_queries):
    people, employers = list(User.objects.all()), list(Organisation.objects.all())
    expected = {one: list(one.members.all()) for one in employers}
    with django_assert_num_queries(0):
        link(people, "organisation", employers)
        attach(employers, "members", ((one.organisation_id, one) for one in people))
        assert {one: list(one.members.all()) for one in employers} == expected
        assert all(one in expected[one.organisation] for one in people)
