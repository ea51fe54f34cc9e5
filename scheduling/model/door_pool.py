"""Named doors as a resource."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, field

from scheduling.model.records import Id, Many, record
from scheduling.model.schedule import Resource


@record
class DoorPool(Resource):
    """Alike `doors`, of which each task takes one.

    Two tasks at one door are at least `changeover` apart, which may fall outside the opening hours. Even a task
    that takes no time needs a door that is free. `wanted` has, by task, the sort of door it needs, for messages.
    """

    _: KW_ONLY
    doors: Many[Id] = ()
    wanted: Mapping[Id, str] = field(default_factory=dict, repr=False)
