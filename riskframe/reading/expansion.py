"""Writing a `[block]` out as ordinary tables, which the file's own tables then add to or change."""

import re
from collections.abc import Mapping, Set
from typing import Any

from riskframe.building.block import Block
from riskframe.building.block_plan import flat_places
from riskframe.building.fabric import Space, inner_door_open
from riskframe.building.model import Building
from riskframe.reading.block_common_parts import add_corridor, add_stairs
from riskframe.reading.block_flats import add_flats
from riskframe.reading.block_tables import BlockTables, Entry

_Tables = dict[str, dict[str, Entry]]

_WHOLE = re.compile(r"(flat|corridor)_\d+")
_FRONT_DOOR = re.compile(r"flat_\d+_door")
_PLACED_BY = {"spaces": ("size_m", "outline_m"), "openings": ("between", "position_m")}


def with_doors_inherited(block: Any) -> Any:
    """The raw table, each storey's doors and each room's lining starting from the block's."""
    if not isinstance(block, Mapping):
        return block
    block = dict(block)
    if storeys := _tables_in(block, "storey"):
        doors = _tables_in(block).keys() & {"flat_door", "stair_door"}
        for number, storey in storeys.items():
            own = _tables_in(storey)
            storeys[number] = {**storey, **{d: block[d] | own[d] for d in doors & own.keys()}}
        block["storey"] = {**block["storey"], **storeys}
    if "lining" in block and (rooms := _tables_in(block, "flat_layout", "spaces")):
        layout = block["flat_layout"]
        lined = {name: {"lining": block["lining"], **room} for name, room in rooms.items()}
        block["flat_layout"] = {**layout, "spaces": {**layout["spaces"], **lined}}
    return block


def _tables_in(table: Any, *path: str) -> dict[str, Any]:
    """The entries at this path that are tables. The reader reports the rest."""
    if not isinstance(table, Mapping):
        return {}
    if path:
        return _tables_in(table.get(path[0]), *path[1:])
    return {name: dict(entry) for name, entry in table.items() if isinstance(entry, Mapping)}


def expanded(block: Block) -> _Tables:
    plans = {storey: block.on_storey(storey) for storey in range(1, block.storeys + 1)}
    made = BlockTables(drawn=all(flat_places(plan) is not None for plan in plans.values()))
    add_stairs(made, block)
    for storey, plan in plans.items():
        add_corridor(made, plan, storey)
        add_flats(made, block, storey)
    return dict(made.tables)


def without_spaces(tables: _Tables, gone: Set[str]) -> _Tables:
    """What the block makes, less all that is in or on these spaces, or in these flats."""
    if not gone:
        return tables
    flats = tuple(f"{name}_" for name in gone if f"{name}_door" in tables["openings"])
    rooms = {name for name in tables["spaces"] if name.startswith(flats)} - gone
    # A flat of rooms is no space itself: it is listed as one, for the file's `false` to remove.
    whole: dict[str, Entry] = {flat[:-1]: {} for flat in flats}
    spaces = whole | {name: s for name, s in tables["spaces"].items() if name not in rooms}
    gone = {*gone, *rooms}
    return {
        table: {
            name: entry | _served(entry, gone)
            for name, entry in entries.items()
            if gone.isdisjoint(entry.get("between") or [entry.get("space")])
        }
        for table, entries in (tables | {"spaces": spaces}).items()
    }


def _served(entry: Entry, gone: Set[str]) -> Entry:
    """The lobbies that a lift has left."""
    lobbies = [lobby for lobby in entry.get("lobbies", ()) if lobby not in gone]
    return {"lobbies": lobbies} if "lobbies" in entry else {}


def with_front_doors_shut(document: dict[str, Any], block: Block) -> dict[str, Any]:
    """Where nothing says how often a flat's door is open, it is shut, as a house's is.

    That of the flat on fire is open as often as an inner door, since people come and go there. So
    are all those of one household, which are its bedrooms' doors.
    """
    if block.household is not None:
        return document
    shut = {}
    for name, door in _tables_in(document, "openings").items():
        if _FRONT_DOOR.fullmatch(name) and door.keys().isdisjoint({"open", "time_s"}):
            at_fire = inner_door_open(bool(door.get("self_closing")))
            shut[name] = {"open": 0.0, "open_if_origin": at_fire} | door
    return {**document, "openings": {**document["openings"], **shut}} if shut else document


def off_the_plan(made: Mapping[str, Any], changes: Mapping[str, Any]) -> Mapping[str, Any]:
    """What a block made, less the outline of a space resized and the place of an opening moved."""
    result = dict(made)
    for table, (cause, lost) in _PLACED_BY.items():
        own = changes.get(table)
        for name, change in own.items() if isinstance(own, Mapping) else ():
            if isinstance(change, Mapping) and cause in change and name in made.get(table, ()):
                kept = {key: value for key, value in made[table][name].items() if key != lost}
                result[table] = {**result[table], name: kept}
    return result


def with_origins_in_rooms(
    document: Mapping[str, Any], made: Mapping[str, Any]
) -> Mapping[str, Any]:
    """The document with the fires of a whole flat or corridor dealt out among its parts, by use."""
    given = _tables_in(document, "ignition").get("origin")
    if given is None:
        return document
    origin = dict(given)
    for whole, share in given.items():
        if whole in made["spaces"] or not (_WHOLE.fullmatch(whole) and type(share) in (int, float)):
            continue
        parts = {
            name: Space(use=space["use"], size_m=tuple(space["size_m"]))
            for name, space in made["spaces"].items()
            if name.startswith(f"{whole}_") or (name[:-1] == whole and name[-1].isalpha())
        }
        if parts and parts.keys().isdisjoint(given):
            del origin[whole]
            origin |= {n: share * part for n, part in Building(spaces=parts).origin_shares.items()}
    return {**document, "ignition": {**document["ignition"], "origin": origin}}
