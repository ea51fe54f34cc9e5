"""The fields of an order sheet. Some exist only where the setup has something for them to name."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from cpsched.formats.sheets import unread
from cpsched.formats.sheets.grid import Grid
from cpsched.formats.sheets.header import Header, header_in
from cpsched.formats.sheets.layout import REMARKS, Field, Layout, numbered, phrases, window_fields
from cpsched.formats.sheets.measures import load_field
from cpsched.formats.sheets.places import AXES

ENDS = {
    "pickup": ("pick up", "collection", "collect", "supplier", "origin"),
    "delivery": ("deliver", "drop", "dropoff", "customer", "destination"),
}
AT_DOCK = {"pickup": "ready at dock", "delivery": "due at dock"}
BOUND = {"pickup": "pickup from", "delivery": "delivery until"}  # which says the same, for an end at the dock

_OF_AN_END = {
    "": Field("text", ("place", "name", "location")),
    **{axis: Field("number", headings) for axis, headings in AXES.items()},
    "from": Field("time", ("earliest", "open", "opens", "start", "after", "ready", "window start", "window from")),
    "until": Field(
        "time", ("latest", "close", "closes", "end", "by", "to", "before", "due", "deadline", "window end", "window to")
    ),
    "window": Field("window", ("time window", "slot", "time slot", "time", "hours", "opening hours", "appointment")),
    "date": Field("date", ("day",)),
    "service": Field("duration", ("service time", "minutes", "duration", "dwell", "dwell time")),
    "setup": Field("duration", ("setup time", "per call", "time per call", "service per call", "call time")),
}
_UNPREFIXED = {  # headings that name no end, but are plainly about one
    "pickup": ("ship from",),
    "delivery": ("ship to",),
    "pickup from": ("ready", "ready at", "ready from", "ready time"),
    "delivery date": ("due date",),
    "delivery until": ("deadline", "due", "due by", "due time"),
}
_NOTES = ("notes", "remarks", "remark", "comments", "comment", "instructions")
_REQUIRED = ("", "required", "needs")
_OF_VEHICLES = {
    "vehicle type": Field("text", phrases(_REQUIRED, ("truck", "vehicle", "lorry", "van"), ("", "type", "required"))),
    "skills": Field("text", ("requires", *phrases((*_REQUIRED, "vehicle", "truck"), ("skill", "skills", "equipment")))),
}
_OF_DOORS = {
    "door": Field("text", phrases(_REQUIRED, ("door", "dock door", "bay", "gate", "ramp"), ("", "id", "no", "name"))),
    "door skills": Field("text", ("door skill", "door type", "door needs", "door requires")),
}
_OF_A_DOCK = {
    "ready at dock": Field("time", ("dock ready", "at dock from", "on floor from"), dates=("pickup date", "date")),
    "due at dock": Field("time", ("dock due", "at dock by", "on floor by"), dates=("delivery date", "date")),
    **window_fields(
        "appointment",
        ("appointment", "appt", *phrases(("appointment", "appt", "carrier", "dock"), ("time", "slot", "window"))),
        ("appointment earliest", "appointment start"),
        ("appointment latest",),
    ),
    "appointment duration": Field("duration", ("appointment minutes", "appt duration")),
}
_CARRIER = Field("text", ("carrier name", "haulier", "appointment id", "appointment name"))
_CURES = {
    unread.LOAD: "To limit it, give the capacity by measure, as in capacity = { pallets = 26, kg = 24000 }.",
    unread.CREW: "To require a type or a skill, list the types as [[vehicles]] and head it 'vehicle type' or 'skills'.",
    unread.DOOR: """To require a door, name the dock's doors, as in doors = ["D1", "D2"], and head it 'door'.""",
}


class Offer(NamedTuple):
    """What a setup has that columns can refer to."""

    measures: Sequence[str] = ()
    vehicle_types: bool = False
    dock: bool = True
    named_doors: bool = False
    appointments: bool = False


def _fields() -> dict[str, Field]:
    fields = {
        "id": Field(
            "text",
            ("order", "order id", "order no", "order nr", "order number", "order ref", "request"),
            ("reference", "ref", "order reference", "shipment", "shipment id", "consignment", "job", "job no", "po"),
        ),
        "load": Field("load", ("pallets", "demand", "no of pallets", "pallet count"), ("quantity", "qty")),
        "tags": Field("text", ("tag",)),
        "date": Field("date", fallbacks=("day",)),
        "penalty": Field("number", ("penalty cost", "cost if left out")),
        REMARKS: Field("text", ("note", *phrases(("", "driver", "special", "order", *ENDS), _NOTES))),
    }
    for end, verbs in ENDS.items():
        for part, field in _OF_AN_END.items():
            name, pairs = f"{end} {part}".strip(), [(v, h) for v in (end, *verbs) for h in (part, *field.headings)]
            headings = [f"{verb} {heading}" for verb, heading in pairs]
            if field.kind == "time":
                headings += [f"{verb} {heading} time" for verb, heading in pairs]
                headings += [f"{h} {v}{time}" for v, h in pairs for time in ("", " time") if h not in ("from", "to")]
            ends = (f"{end} from", f"{end} until") if part in ("from", "window") else None
            own = {name: Field(field.kind, headings, _UNPREFIXED.get(name, ()), ends, (f"{end} date", "date"))}
            fields |= numbered(own) if field.kind in ("time", "window") else own
    return fields


_PLACED = [[end, f"{end} lat", f"{end} x"] for end in ENDS]
ORDERS = Layout("orders", _fields(), _PLACED, cures=_CURES)
ONE_ENDED = replace(ORDERS, telling=[["id"], [*_PLACED[0], *_PLACED[1]]])  # known as orders only through a setup


def layout_for(sheets: Sequence[Grid], chosen: Mapping[str, str], offer: Offer) -> Layout:
    """`chosen` gives some headings a field."""
    one_ended = not header_in(sheets, ORDERS, chosen) and header_in(sheets, ONE_ENDED, chosen)
    layout, fields = ONE_ENDED if one_ended else ORDERS, dict(ORDERS.fields)
    if offer.measures:
        del fields["load"]
    for measure in offer.measures:
        fields[f"load {measure}"] = load_field(measure, [other for other in offer.measures if other != measure])
    for offered, more in (
        (offer.vehicle_types, _OF_VEHICLES),
        (offer.named_doors, _OF_DOORS),
        (offer.dock, _OF_A_DOCK),
    ):
        fields |= more if offered else {}
    if offer.dock and (header := header_in(sheets, replace(layout, fields=fields), chosen)):
        fields |= _by_header(header, fields, offer.appointments)
    return replace(layout, fields=fields, cures=_CURES if offer.dock else _CURES | {unread.DOOR: ""})


def _by_header(header: Header, fields: Mapping[str, Field], appointments: bool) -> dict[str, Field]:
    """Carrier is bookkeeping in a day without appointments. Beside "Pickup from", "Ready" is about the dock."""
    booked = appointments or any(field.startswith("appointment") for field in header.fields)
    more = {"carrier": _CARRIER} if booked or any(column.chosen == "carrier" for column in header.columns) else {}
    for end, name in AT_DOCK.items():
        if any(c.match and c.match.field == BOUND[end] and not c.match.rank for c in header.columns):
            more[name] = fields[name]._replace(headings=[*fields[name].headings, *_UNPREFIXED[BOUND[end]]])
    return more
