"""Reads sheets by the recipes in railcap.toml, and offers a recipe for one that is refused."""

from collections.abc import Sequence
from fnmatch import fnmatchcase

from railcap_core.common.errors import Place, Problem
from railcap_core.common.messages import Message
from railcap_core.intake.grid import Grid, clean
from railcap_core.intake.limits import UnreadableError
from railcap_core.intake.recipes.applying import read_by_recipe
from railcap_core.intake.understanding import Outcome, Sink
from railcap_core.model.settings import Settings
from railcap_core.model.settings.recipes import Recipe


def read_by_recipes(
    name: str, grids: Sequence[Grid], settings: Settings, sink: Sink
) -> tuple[Outcome, list[Grid]]:
    """Also gives the sheets that are left to the other readers."""
    recipes = settings.intake.recipes_for(name)
    if not recipes:
        return Outcome(), list(grids)
    outcome, left = Outcome(), []
    for recipe in recipes:
        if not any(is_for(recipe, grid) for grid in grids):
            message = Message(
                'The recipe names the sheet "{sheet}", but the file shows only: {sheets}.',
                sheet=recipe.sheet or "",
                sheets=", ".join(grid.sheet or name for grid in grids),
            )
            outcome.problems.append(Problem(Place(name), message))
    for grid in grids:
        own = [recipe for recipe in recipes if is_for(recipe, grid)]
        if not own:
            message = Message("No recipe of this file names the sheet, so it is not read.")
            outcome.problems.append(Problem(Place(name, grid.sheet), message, "warning"))
        elif not any(recipe.table for recipe in own):
            left.append(grid)
        for recipe in (each for each in own if each.table):
            try:
                outcome += read_by_recipe(name, grid, recipe, settings, sink)
            except UnreadableError as error:
                outcome.problems.append(Problem(Place(name, grid.sheet, error.row), error.message))
    return Outcome(list(dict.fromkeys(outcome.problems)), outcome.readings), left


def is_for(recipe: Recipe, grid: Grid) -> bool:
    sheet, pattern = clean(grid.sheet or "").casefold(), clean(recipe.sheet or "*").casefold()
    return sheet == pattern or fnmatchcase(sheet, pattern)
