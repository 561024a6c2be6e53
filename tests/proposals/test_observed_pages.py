from consultation.cases.services import notices, submissions
from proposals import runs
from proposals.models import Observations
from rulebook.network import matches
from tests.proposals.pages import saved_changes, upload, visit

DWELLS = "Station;Time on stopwatch\n" + "".join(
    f"Whitton;{seconds}\n" for seconds in (48, 50, 52, 900, "")
)


def summarise(world):
    page = visit(world, "observed").send(file=upload("survey.csv", DWELLS))
    assert page.fields["column_A"] == "place"
    page = page.send()
    assert "Choose the columns of actual times, or of a measured duration" in page.text
    return page.send(column_B="duration:seconds")


def test_observations_are_summarised_and_feed_a_proposal_as_its_evidence(world):
    page = summarise(world)
    for words in ("Whitton 50 s 2.0 s 48 to 52 s", "It is far from the rest: 1", "not recorded: 1"):
        assert words in page.text
    assert "Histogram from 48 s to 53 s" in page.html
    pk = Observations.objects.get().pk
    visit(world, "feed", pk, calculator="dwell").send(propose="").send(rule_0="Whitton: add a rule")
    (change,) = saved_changes()
    assert (change.technical_s, change.planning_s) == (50, 60)
    assert change.revision.evidence.get().observations_id == pk


def test_others_see_observations_only_once_they_are_notified_evidence(world):
    page, proposal = summarise(world), world.draft()
    observations = Observations.objects.get()
    visit(world, "attach_observations", observations.pk).send(draft=proposal.draft.pk)
    assert visit(world, "observations", observations.pk, by=world.metro).status == 403
    assert visit(world, "columns", observations.file_id, by=world.metro).status == 404
    assert "survey.csv" not in visit(world, "observed", by=world.metro).text
    submissions.submit(world.planner, proposal, notices.Notice(notices.suggested(proposal)))
    case = visit(world, "cases:case", proposal.pk, by=world.metro)
    assert case.follow("histograms").url == page.url
    assert "Whitton 50 s" in case.follow("histograms").text


def test_a_stretch_with_nothing_on_it_is_explained(world):
    summarise(world)
    page = visit(world, "feed", Observations.objects.get().pk, calculator="srt")
    assert "No running times were observed" in page.text


def test_a_file_that_is_not_a_table_is_refused_on_upload(world):
    page = visit(world, "observed").send(file=upload("runs.csv.gz", b"\x1f\x8b broken"))
    assert "The gzip file is damaged" in page.text


def test_a_station_known_by_its_tiploc_finds_its_rule_and_current_dwell(world):
    text = "Whitton\n\nDwell Time\nAll trains                    1\n"
    world.import_text(f"5.3 Junction Margins\n\n{text}", route="Wessex", year=2022, version="4.2")
    matches.confirm(world.planner, world.route, "Whitton", ["WHTTON"])
    rules = runs.DwellRules(world.book)
    assert (rules.suggest("WHTTON"), rules.current_s("WHTTON")) == ("Whitton: All trains, 1", 60)
    assert rules.current_s("Feltham") is None  # it has two
