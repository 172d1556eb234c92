"""Which flat each space belongs to."""

from riskframe.building.fabric import flat_by_id
from riskframe.building.model import Building


def flats_of(building: Building) -> dict[str, str]:
    """The flat of each space that is in one. Corridors, lobbies and stairs are left out.

    A flat is one space of use `flat`, or the rooms that share an id as a block gives them:
    `flat_302_hall` is in `flat_302`.
    """
    flats = {}
    for name, space in building.spaces.items():
        if space.use == "flat":
            flats[name] = name
        elif flat := flat_by_id(name):
            flats[name] = flat
    return flats
