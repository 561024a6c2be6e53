from django.urls import reverse

from rulebook import sections
from tests.rulebook.readers.samples import JUNCTION, STATION_RULES, pages


def test_the_index_leads_to_each_line_of_route_and_location(world):
    edition = world.import_text(pages(STATION_RULES + JUNCTION.replace("\n    ", "\n")))
    [line] = sections.lines(edition)
    assert (line.code, line.locations) == ("MC100", ["Aldbury Junction", "Elmstow"])
    client = world.client(world.metro)
    index = client.get(reverse("rulebook:places", args=edition.address))
    assert "?line=MC100&amp;location=Elmstow" in index.text
    page = client.get(edition.get_absolute_url(), {"line": "MC100", "location": "Elmstow"})
    assert "walking route" in page.text
    assert "Railcars" not in page.text


def test_a_very_long_table_is_cut_into_pages_and_searched_by_part(world):
    rows = "".join(f"Halt {number:<20}1            120\n" for number in range(1000, 1400))
    edition = world.import_text(
        pages(f"STATION                  PLATFORM     USABLE LENGTH\n{rows}")
    )
    assert sections.pages(edition) == [[(0, 149)], [(150, 299)], [(300, 399)]]
    assert sections.pages(edition, words="halt 1200") == [[(200, 202)]]
