import re
from pathlib import Path

from consultation.procedures import PROCEDURES
from scripts import diagrams
from tprflow import settings

PAGES = {path.name: path.read_text(encoding="utf-8") for path in diagrams.DOCS.glob("*.md")}


def test_the_diagrams_match_the_step_tables():
    stale = [name for name, page in PAGES.items() if diagrams.redrawn(page) != page]
    assert stale == [], "Run `python -m scripts.diagrams`."


def test_every_procedure_has_one_diagram():
    drawn = [found[2] for page in PAGES.values() for found in diagrams.MARKED.finditer(page)]
    assert sorted(drawn) == sorted(PROCEDURES)


def test_a_diagram_shows_deadlines_results_and_the_clock():
    lines = diagrams.diagram(PROCEDURES["tovr-3a"]).splitlines()
    assert {
        '    assuring["In assurance<br>5 working days: 1.12.3.1"]',
        '    validating -->|"planner: answer the TOVR (accepted or amended)"| choosing',
        '    validating -->|"planner: pause it for Option 2"| tovr_2',
        '    consulting -.->|"close the consultation"| deciding',
    } <= set(lines)


def test_every_setting_of_the_procedures_is_among_the_assumptions():
    source = Path(settings.__file__).read_text(encoding="utf-8")
    names = re.findall(r"TPRFLOW_\w+", source.split("# Assumptions to confirm")[1])
    _, _, assumptions = PAGES["procedure.md"].partition("## Assumptions to confirm")
    assert set(re.findall(r"TPRFLOW_\w+", assumptions)) == set(names)
