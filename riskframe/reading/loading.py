"""From a file, or from plain tables, to a checked building."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import attrs

from riskframe.building.block import Block
from riskframe.building.fabric import BUILT_IN_LININGS
from riskframe.building.fires import with_built_in_fires
from riskframe.building.homes import with_common_ways_bare
from riskframe.building.model import Building
from riskframe.errors import InputError, Problem, did_you_mean
from riskframe.reading.consistency import inconsistencies
from riskframe.reading.document import merged, with_value
from riskframe.reading.expansion import (
    expanded,
    with_doors_inherited,
    with_front_doors_shut,
    without_spaces,
)
from riskframe.reading.limits import too_many
from riskframe.reading.plan_checks import plan_mistakes
from riskframe.reading.reliability import with_tree_reliabilities
from riskframe.reading.spelling import meant, respelt
from riskframe.reading.structure import salvage, structure
from riskframe.reading.toml_file import located, read_toml


def load(
    source: str | os.PathLike[str] | Mapping[str, Any] | Building,
    *,
    design: str | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Building:
    """Read a building from a TOML file, from its tables, or from another building.

    `design` names one of its `[designs]`. `changes` maps dotted keys to values, and is applied
    after the design. Raises `InputError`, listing every mistake found.
    """
    changes = changes or {}
    if isinstance(source, Building):
        document, name = source.document, source.source
        original, earlier_design, earlier_changes = source.original, source.design, source.changes
    else:
        name = "" if isinstance(source, Mapping) else os.fspath(source)
        document = original = source if isinstance(source, Mapping) else read_toml(Path(source))
        earlier_design, earlier_changes = None, {}
    try:
        if design is not None:
            design = _design_name(document, design)
            document = merged(document, document["designs"][design])
        for key, value in changes.items():
            document = with_value(document, key, value)
        building = _checked(document, Path(name).parent)
    except InputError as error:
        raised = InputError(error.problems, name, design)
        raised.remainder = error.remainder
        raise located(raised, [*earlier_changes, *changes]) from None
    return attrs.evolve(
        building,
        document=document,
        source=name,
        design=design or earlier_design,
        original=original,
        changes={k: v for k, v in earlier_changes.items() if k not in changes} | dict(changes),
    )


def _design_name(document: Mapping[str, Any], name: str) -> str:
    designs = document.get("designs")
    designs = designs if isinstance(designs, Mapping) else {}
    name = str(meant(name, designs))
    if not isinstance(designs.get(name), Mapping):
        raise InputError(f"there is no such design. {did_you_mean(name, designs)}")
    return name


def written_out(document: Mapping[str, Any]) -> dict[str, Any]:
    """The document with any `[block]` expanded beneath the file's own tables."""
    if "block" not in document:
        return dict(document)
    document = {**document, "block": with_doors_inherited(document["block"])}
    problems: list[Problem] = []
    block = structure(Block, document["block"], "block", problems)
    if block is None:
        raise InputError(problems)
    spaces = document.get("spaces")
    gone = (
        {n for n, space in spaces.items() if space is False}
        if isinstance(spaces, Mapping)
        else set()
    )
    return with_front_doors_shut(merged(without_spaces(expanded(block), gone), document), block)


def _checked(document: Mapping[str, Any], folder: Path) -> Building:
    if problems := list(too_many(document)):
        raise InputError(problems)
    document = respelt(written_out(document))
    document = with_tree_reliabilities(document, folder, problems)
    fires = document.get("fires", {})
    if isinstance(fires, Mapping):
        document = {**document, "fires": with_built_in_fires(fires)}
    building = salvage(Building, document, "", problems)
    if building is None:
        raise InputError(problems)
    building = attrs.evolve(building, linings={**BUILT_IN_LININGS, **building.linings})
    problems += inconsistencies(building, document, {problem.key for problem in problems})
    problems += list(plan_mistakes(building, {problem.key for problem in problems}))
    if problems:
        error = InputError(dict.fromkeys(problems))
        error.remainder = building
        raise error
    return with_common_ways_bare(building)
