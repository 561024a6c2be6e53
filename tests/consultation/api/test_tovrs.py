from tests.consultation.api.calling import GROUNDS, Api, fault

TRAIN = {
    "purpose": "add",
    "headcode": "6L45",
    "is_permanent": True,
    "starts_on": "2022-08-01",
    "timing_load": "158//90",
    "points": [
        {"place": "Ashby", "movement": "stop"},
        {"place": "Brook Jn", "movement": "pass"},
        {"place": "COLE", "movement": "pass", "line": "FL"},
        {"place": "DALE", "movement": "stop"},
    ],
}


def test_a_tovr_goes_through_option_1(world, tovrs):
    freight, planner, metro = map(Api, (world.freight, world.planner, world.metro))
    checked = Api(world.freight, is_read_only=True).post("tovrs/check", **TRAIN)
    assert "tovr-1" in [one["procedure"] for one in checked["options"] if not one["bar"]]
    first, second = ({"srt": one, "technical_s": 172} for one in checked["missing"])
    request = TRAIN | {"route": "wessex", "procedure": "tovr-1", "basis": "Modelled."}
    short = freight.send("POST", "tovrs", request | {"running_times": [first]})
    assert fault(short) == (422, "refused", "running_times")
    model = freight.upload("model.txt", b"The model")
    tovr = freight.post("tovrs", **request, running_times=[first, second], files=[model])
    at, own = f"tovrs/{tovr['id']}", world.metro.organisation_id
    assert (tovr["number"], tovr["stage"]) == ("TOVR-WES-0001", "assuring")
    assert [metro.send("GET", one).status_code for one in (at, f"files/{model}")] == [404, 404]

    stray = planner.send("POST", f"{at}/steps", {"action": "pass", "weighing": "Lost."})
    assert fault(stray) == (422, "invalid", "weighing")
    planner.post(f"{at}/steps", action="pass", operators=[own])
    told = {name for name, value in metro.get(at).items() if value}
    assert told == {"id", "number", "title", "route", "is_withheld"}
    assert metro.items(f"tovrs?organisation={world.freight.organisation_id}") == []
    assert [one["action"] for one in metro.items(f"{at}/steps")] == ["pass"]
    again = request | {"running_times": [first, second], "follows": tovr["id"]}
    assert fault(metro.send("POST", "tovrs", again)) == (422, "invalid", "follows")
    assert fault(metro.send("POST", f"{at}/steps", {"action": "withdraw"}))[1] == "not_found"
    assert metro.download(f"files/{model}") == b"The model"
    assert [one["step"] for one in metro.items(f"deadlines?subject=case:{tovr['id']}")] == [
        "respond"
    ]
    metro.post(f"{at}/respond", verdict="agree")
    metro.post(f"{at}/respond", verdict="counter", reasons="It takes longer.")

    amended = [{"srt": first["srt"], "planning_s": 210}]
    decision = GROUNDS | {"action": "decide", "result": "amend", "running_times": amended}
    assert fault(planner.send("POST", f"{at}/steps", decision)) == (422, "refused", "answers")
    planner.post(f"{at}/steps", **decision, answers=[{"organisation": own, "text": "Agreed."}])
    planner.post(f"{at}/steps", action="bplan")
    [position] = metro.items(f"positions?tovr={tovr['id']}&is_superseded=false")
    assert (position["tovr"], position["answer"]["text"]) == (tovr["id"], "Agreed.")
    answered = planner.post(f"{at}/steps", action="answer", result="accept", reasons="It fits.")
    assert answered["stage"] == "closed"
    assert freight.get(at)["train"]["running_times"][0]["agreed_s"] == 210
    assert freight.items(f"{at}/steps")[-1]["result"] == "accept"
