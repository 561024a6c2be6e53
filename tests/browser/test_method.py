"""The March West Junction margin, from measurement through assurance to submission."""

from playwright.sync_api import expect


def test_a_margin_goes_from_measurement_through_assurance_to_submission(demo):
    measure(demo)
    draft = propose_too_little(demo)

    demo.become("Second planner")
    demo.page.goto(draft)
    demo.follow("Assure this draft")
    for part, grade in (
        ("The model", "Suitable"),
        ("The train", "Warning"),
        ("Change 1", "Suitable"),
    ):
        demo.page.get_by_role("group", name=part).get_by_label(grade).check()
    demo.fill({"Findings on the train set-up": "Only one train length was modelled."})
    demo.look("assure")
    demo.press("Record the assessment")
    demo.sees("The result is: warning")

    demo.become("Planner")
    demo.page.goto(draft)
    demo.follow("Check and submit")
    demo.press("Submit and e-mail")
    demo.sees("Submitted as ANG-")
    case = demo.url

    demo.become("Freightliner operator")
    demo.page.goto(case)
    demo.sees("3½#", "Route is reset", "+17 s (+8.8%)", "Only one train length was modelled.")
    expect(demo.page.get_by_role("img", name="The parts of the value")).to_be_visible()
    demo.look("case-assured")


def measure(demo):
    demo.become("Planner")
    demo.follow("Calculators")
    demo.follow("Junction margin")
    demo.fill({"Time to clear": "1:20", "Time to reset": "13"})
    demo.sees("Fill in “Time to approach”")
    demo.fill({"Time to approach": "100"})
    demo.sees("3½ min, from a technical 3 min 13 s", "Time to clear: 1 min 20 s")
    demo.look("calculator")
    demo.press("Start a proposal from this")
    demo.fill({"Which rule do you want to change?": "march west"})
    demo.press("Find the rule")
    demo.follow("Freight passes towards Whitemoor")


def propose_too_little(demo):
    demo.fill({"Planning value": "3"})
    demo.look("change-calculated")
    demo.press("Save and continue")
    demo.unfold("operational remedies")  # they are not asked for until the value goes up
    demo.fill(
        {
            "Why is the change proposed?": "The move was timed on site.",
            "Infrastructure: source data": "Signalling plan",
            "Rolling stock: source data": "A 600 m freight train",
            "Which operational remedies": "Earlier route setting gains nothing.",
            "impact assessment": "Not needed.",
        }
    )
    demo.press("Save draft")
    demo.sees("3 min is below the technical value of 3 min 13 s", "Not yet assured")
    demo.look("floor")
    demo.press("Use 3½ min")
    demo.sees("Change 1 is now 3½ min")
    return demo.url
