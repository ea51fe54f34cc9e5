"""The features of the dock. Each function adds one to a tiny day."""

from tests.routing.kinds.crossdock.rich.tours import sites_of


def _open_doors(day, random, doors):
    """The first doors come with a rush: slow handling, and requests that all need a door at about the same time."""
    if "doors" not in day["dock"]:
        for op in ("unload", "reload"):
            day["dock"][op]["per_unit"] = 3
        transfers = len(day["requests"]) == 4 and random.random() < 0.6  # fewer cannot keep a door busy with them
        outbound = random.choice([0.1, 0.9])
        for request in (r for r in day["requests"] if "pickup" in r and "delivery" in r):
            sites_of(request, "pickup")[0].update(earliest=30, latest=55)
            closes = random.randint(135, 165) if transfers else random.randint(115, 140)
            sites_of(request, "delivery")[0].update(earliest=100, latest=closes)
            if not transfers and random.random() < outbound:
                del request["pickup"]
                request["ready"] = random.randint(60, 72)
            elif not transfers:
                del request["delivery"]
                request["due"] = random.randint(78, 105)
    day["dock"]["doors"] = doors


def _named_doors(day, random):
    if not isinstance(day["dock"].get("doors"), list):
        _open_doors(day, random, [{"id": f"D{n + 1}"} for n in range(random.choice([1, 1, 2]))])
    return day["dock"]["doors"]


def _cut(day, random, end):
    """A request that lacks this end, and has the other. None if each has lost the other already."""
    other = "delivery" if end == "pickup" else "pickup"
    request = random.choice([request for request in day["requests"] if other in request] or [None])
    if request:
        request.pop(end, None)
    return request


def _book(day, random):
    """One to three other carriers, which bring a request, take one, or only hold a door."""
    if "appointments" in day["dock"]:
        return
    doors, booked = day["dock"]["doors"], []
    for op in random.sample(["unload", "reload", None], random.randint(1, 3)):
        opens = random.randint(75, 105) if op == "reload" else random.randint(45, 85)
        wanted = {"id": f"carrier {len(booked) + 1}", "op": op or random.choice(["unload", "reload"])}
        wanted |= {"duration": random.randint(8, 25), "earliest": opens, "latest": opens + random.randint(0, 30)}
        if op and (request := _cut(day, random, "pickup" if op == "unload" else "delivery")):
            wanted["requests"] = [request["id"]]
        if isinstance(doors, list):
            door = random.choice([door for door in doors if wanted["op"] in door.get("ops", [wanted["op"]])])
            wanted |= random.choice([{}, {"door": door["id"]}, {"door_skills": door.get("skills", [])}])
        booked.append(wanted)
    day["dock"]["appointments"] = booked


def dock_origin(day, random):
    for request in filter(None, [_cut(day, random, "pickup") for _ in range(2)]):
        request["ready"] = random.choice([0, random.randint(70, 115), random.randint(90, 125)])


def dock_end(day, random):
    for request in filter(None, [_cut(day, random, "delivery") for _ in range(2)]):
        request["due"] = random.randint(60, 95)


def unload_all(day, random):
    day["dock"]["unload_all"] = True


def counted_doors(day, random):
    _open_doors(day, random, random.choice([{"shared": 1}, {"shared": 1}, {"inbound": 1, "outbound": 1}]))


def door_ops(day, random):
    _open_doors(day, random, [{"id": "D1", "ops": ["unload"]}, {"id": "D2", "ops": ["reload"]}])
    if random.random() < 0.3:
        del random.choice(day["dock"]["doors"])["ops"]


def door_skills(day, random):
    doors = _named_doors(day, random)
    doors += [{"id": "D2"}] * (len(doors) == 1)
    for door, skill in zip(random.sample(doors, 2), ("cold", "ramp"), strict=True):
        door["skills"] = [skill]
    for request in (request for request in day["requests"] if random.random() < 0.85):
        request["door_skills"] = [random.choice(["cold", "ramp"])]


def hours(day, random):
    for door in _named_doors(day, random):
        closes = random.randint(55, 105)
        door["open"] = [[random.randint(0, 50), closes], [closes + random.randint(0, 15), 200]][
            : random.choice([1, 2, 2, 2])
        ]


def changeover(day, random):
    for door in _named_doors(day, random):
        door["changeover"] = random.randint(3, 20)


def appointments(day, random):
    _named_doors(day, random)
    _book(day, random)


def counted_appointments(day, random):
    if "doors" not in day["dock"]:
        _open_doors(day, random, random.choice([{"shared": 1}, {"shared": 2}, {"inbound": 1, "outbound": 1}]))
    _book(day, random)


def no_vehicles(day, random):
    """Plain door scheduling: each request comes with one carrier and leaves with another."""
    del day["vehicles"]
    named = [{"id": "D1", "changeover": random.randint(0, 6)}, {"id": "D2", "open": [[0, 40], [50, 200]]}]
    day["dock"] |= {"doors": random.choice([named, named, {"shared": 2}, {"inbound": 1, "outbound": 1}])}
    day["requests"], booked = [{"id": r["id"], "load": r["load"]} for r in day["requests"]], []
    for name in (request["id"] for request in day["requests"]):
        for op, opens in (("unload", random.randint(0, 25)), ("reload", random.randint(15, 50))):
            window = {"earliest": opens, "latest": opens + random.randint(20, 50)}
            booked.append(
                {"id": f"{op} {name}", "op": op, "duration": random.randint(10, 25), "requests": [name]} | window
            )
    day["dock"]["appointments"] = booked
