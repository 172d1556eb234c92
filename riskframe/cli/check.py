import sys
from pathlib import Path
from typing import Annotated

import attrs
import tomli_w
import typer

from riskframe.assessment.plan import Plan
from riskframe.building.model import Building
from riskframe.cli import options
from riskframe.errors import InputError
from riskframe.output.console import print_json, print_table, print_text, print_warnings
from riskframe.output.drawings.plan_plot import write_plan_plot
from riskframe.output.fire_plot import check_picture
from riskframe.reading.loading import load, written_out
from riskframe.reading.omissions import unlisted_floors
from riskframe.reading.plan_checks import overlaps
from riskframe.studies.checks import check_studies
from riskframe.submodels.choice import choose


def command(
    file: options.FileArgument,
    design: options.DesignOption = None,
    settings: options.SetOption = None,
    use: options.UseOption = None,
    as_json: options.JsonOption = False,
    expand: Annotated[
        bool, typer.Option("--expand", help="Print the building with its block written out.")
    ] = False,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the plans: .png, .svg or .pdf.")
    ] = None,
) -> None:
    """Validate a building file and its designs, without simulating."""
    try:
        building = options.building_from(file, design, settings)
    except InputError as error:
        # The drawing may show what is wrong.
        if plot and isinstance(error.remainder, Building) and error.remainder.spaces:
            _draw(plot, attrs.evolve(error.remainder, source=str(file)))
        raise
    if plot:
        _draw(plot, building)
    print_warnings(overlaps(building))
    methods = options.methods_from(use)
    models = choose(building, methods)
    plan = Plan(building, models, None)
    check_studies(building, methods)
    unlisted = list(unlisted_floors(building, models.spread.method.name))
    print_warnings(unlisted)
    for name in building.designs if design is None else ():
        variant = load(building, design=name)
        chosen = choose(variant, methods)
        Plan(variant, chosen, None)
        check_studies(variant, methods)
        own = unlisted_floors(variant, chosen.spread.method.name)
        print_warnings(f"In design '{name}': {text}" for text in own if text not in unlisted)
    if expand:
        tables = written_out(building.document)
        # Designs may change the block, which is no longer there.
        tables = {key: table for key, table in tables.items() if key not in ("block", "designs")}
        print_json(tables) if as_json else print_text(_printable(tomli_w.dumps(tables)))
        return
    summary = {
        "name": building.name,
        "spaces": len(building.spaces),
        "openings": len(building.openings),
        "alarms": len(building.alarms),
        "sprinklers": len(building.sprinklers),
        "population": building.population,
        "households": len(building.households),
        "fires_per_year": plan.ignitions.per_year,
        "fires_to_simulate": max(round(plan.first_total), len(plan.tree.shares)) * plan.simulated,
        "designs": list(building.designs),
        "models": {model.slot: model.method.name for model in models.all()},
    }
    if as_json:
        print_json(summary)
        return
    print_text(f"{file} is valid.", style="bold")
    summary["fires_per_year"] = f"{plan.ignitions.per_year:.3g}"
    summary["designs"] = ", ".join(building.designs) or "none"
    summary["models"] = ", ".join(f"{m.slot}={m.method.name}" for m in models.all())
    print_table([key.replace("_", " "), str(value)] for key, value in summary.items())


def _draw(path: Path, building: Building) -> None:
    check_picture(path, building)
    write_plan_plot(path, building)
    print_text(f"Wrote {path}", stderr=True)


def _printable(toml: str) -> str:
    """With TOML's own escapes for the letters that the terminal's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    return "".join(c if c.encode(encoding, "ignore") else f"\\U{ord(c):08X}" for c in toml)
