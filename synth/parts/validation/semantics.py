"""Attach and semantic constraints: which faces of a form feature must lie on the part's boundary, and which not."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, groupby
from typing import NamedTuple

from synth.findings import listed
from synth.geometry.sightlines import SQUARE
from synth.geometry.volumes import Ball, Prism
from synth.parts.forms import FormFeature
from synth.parts.validation.cells import SKIN, Column, Owners, Survey

FOLDED = ("flange", "bend")


class Fault(NamedTuple):
    form: FormFeature
    cause: str
    hint: str


def fault_of(survey: Survey, is_needed: bool) -> Fault | None:
    """The first constraint that a feature breaks. `is_needed` says that a connection relies on it."""
    constraints = CONSTRAINTS.get(survey.form.kind, ())
    if is_needed and survey.form.kind == "hole":
        constraints = (_is_kept_clear, *constraints)
    return next(chain.from_iterable(constraint(survey) for constraint in constraints), None)


def title(form: FormFeature) -> str:
    return f'{"shape" if form.kind == "free" else form.kind} "{form.name}"'


def _named(survey: Survey, indices: Iterable[int]) -> str:
    return listed((title(survey.forms[index]) for index in sorted(set(indices))), most=3)


def _places(columns: Iterable[Column]) -> Iterator[Owners]:
    return (layer.owners for column in columns for layer in column.layers)


def _is_stock(survey: Survey, owners: Owners) -> bool:
    """Whether anything was ever added here."""
    return any(survey.forms[owner].adds for owner in owners)


def _fillers(survey: Survey, columns: Iterable[Column]) -> set[int]:
    """The later additions that put material back into a removal."""
    return {owners[-1] for owners in _places(columns) if survey.is_material(owners) and owners[-1] > survey.index}


def _lean(survey: Survey, other: int) -> float:
    """1 if another feature is made in the same direction, -1 if against it."""
    volume = survey.forms[other].volume
    return volume.frame.z @ survey.prism.frame.z if isinstance(volume, Prism) else 0.0


def _width(form: FormFeature) -> float:
    if not isinstance(form.volume, Prism):
        return 0.0
    (u0, v0), (u1, v1) = form.volume.outline.bounds
    return min(u1 - u0, v1 - v0)


# Every feature


def _counts(survey: Survey) -> Iterator[Fault]:
    """Somewhere, the part would be different without the feature."""
    form, culprits = survey.form, set()
    for owners in _places(survey.quick_look() if form.adds else survey.inside):
        if (not owners or owners[-1] < survey.index) and survey.is_material(owners) != form.adds:
            return
        if form.adds or _is_stock(survey, owners):
            culprits.add(owners[-1])
    if not culprits:
        yield Fault(form, f'lies off the material of "{form.host}" and removes nothing', "Move it onto the face")
    elif not all(index > survey.index and survey.forms[index].volume == form.volume for index in culprits):
        yield Fault(form, f"is swallowed by {_named(survey, culprits)}", "Move one of them, or leave it out")


# Additions


def _is_attached(survey: Survey) -> Iterator[Fault]:
    if survey.form.host and not any(survey.is_material(column.before) for column in survey.quick_look()):
        yield Fault(survey.form, f'does not stand on "{survey.form.host}"', "Move it onto the material of that face")


def _folds_freely(survey: Survey) -> Iterator[Fault]:
    boxes, own = survey.model.boxes, survey.model.boxes[survey.index]
    earlier = [
        index
        for index in survey.neighbours
        if index < survey.index and (boxes[index, 0] + SKIN < own[1]).all() and (own[0] + SKIN < boxes[index, 1]).all()
    ]
    if earlier and (struck := set(chain.from_iterable(_places(survey.among(earlier).inside)))):
        yield Fault(survey.form, f"runs into {_named(survey, struck)}", "Shorten one of them, or give it an inset")


# Removals


def _is_kept_clear(survey: Survey) -> Iterator[Fault]:
    if fillers := _fillers(survey, survey.inside):
        cause = f"is needed by a connection, but {_named(survey, fillers)} reaches into it"
        yield Fault(survey.form, cause, "Move the addition, or make the hole after it")


def _avoids_bends(survey: Survey) -> Iterator[Fault]:
    if bends := [i for owners in _places(survey.inside) for i in owners if survey.forms[i].kind == "bend"]:
        yield Fault(survey.form, f"runs into {_named(survey, bends)}", "Move it further from the bend")


def _has_walls(survey: Survey) -> Iterator[Fault]:
    """There is stock all round the mouth, or at least all round the part of the depth that meets any."""
    mouths = [_is_stock(survey, column.layers[0].owners) for column in survey.around]
    walls = (any(_is_stock(survey, layer.owners) for layer in column.layers) for column in survey.around)
    if not all(mouths if any(mouths) else walls):
        instead = "cutout" if survey.form.through else "slot or step"
        hint = f"Move it inwards or make it smaller; if it is meant to be open, make it a {instead}"
        yield Fault(survey.form, f'runs off the edge of "{survey.form.host}"', hint)


def _keeps_its_wall(survey: Survey) -> Iterator[Fault]:
    """A slit or keyway narrower than a hole may open its side; a notch or another hole may not."""
    gaps = (column for column in survey.around if not any(map(survey.is_material, _places([column]))))
    intruders = {
        owners[-1]
        for owners in _places(gaps)
        if _is_stock(survey, owners)
        and (survey.forms[owners[-1]].kind == "hole" or _width(survey.forms[owners[-1]]) >= _width(survey.form))
        and survey.forms[owners[-1]].volume != survey.prism
    }
    if intruders:
        hint = "Move them apart; if they are meant to be one opening, make it a cutout"
        yield Fault(survey.form, f"runs into {_named(survey, intruders)}", hint)


def _is_open(survey: Survey) -> Iterator[Fault]:
    """Nothing lies over a hole's mouth. Other recesses need some way in, and a cut-out must undercut nothing."""
    covered = [column for column in survey.inside if survey.is_material(column.before)]
    if survey.form.kind != "hole" and len(covered) < len(survey.inside):
        undercut = (c for c in covered if survey.was_material(c.before) and survey.was_material(c.layers[0].owners))
        covered = list(undercut) if survey.form.through else []
    if covered:
        lids = _named(survey, (column.before[-1] for column in covered))
        cause = f"is {'blocked' if survey.form.through else 'covered'} by {lids}"
        yield Fault(survey.form, cause, "Move one of them, or make it from the outermost face")


def _comes_out(survey: Survey) -> Iterator[Fault]:
    columns = survey.inside
    stops = {column.beyond[-1] for column in columns if survey.is_material(column.beyond)}
    if survey.form.kind == "hole" or all(_fillers(survey, [column]) for column in columns):
        stops |= _fillers(survey, columns)
    else:  # a notch may be drawn oversize, and a window may get bars
        floors = (column for column in columns if survey.was_material(column.layers[-1].owners))
        stops &= {column.beyond[-1] for column in floors if column.beyond}
    if stops and all(survey.forms[index].kind == "bend" for index in stops):
        yield Fault(
            survey.form, f"ends in {_named(survey, stops)}", "Keep it off the bend, or take it `to` a face past it"
        )
    elif stops:
        hint = "Move one of them, or make it last and take it `to` the face where it should come out"
        yield Fault(survey.form, f"is blocked by {_named(survey, stops)}", hint)


def _has_floor(survey: Survey) -> Iterator[Fault]:
    """The floor of a hole or pocket is whole, but for the features that are meant to open it."""
    form, lost = survey.form, [column.beyond for column in survey.inside if not survey.is_material(column.beyond)]
    instead = "through hole" if form.kind == "hole" else "cutout"
    hint = f"Make it less than {survey.prism.height:g} mm deep, or make it a {instead}"
    if not all(_is_stock(survey, owners) for owners in lost):
        yield Fault(form, "is blind, but breaks through the far side", hint)
    elif culprits := [owners[-1] for owners in lost if not _may_open_floor(survey, owners[-1])]:
        yield Fault(form, f"is blind, but breaks through into {_named(survey, culprits)}", hint)


def _may_open_floor(survey: Survey, index: int) -> bool:
    other, lean = survey.forms[index], _lean(survey, index)
    is_within = not any(index in column.beyond for column in survey.around)
    if other.kind == "free":
        if not any(column.comes_out and column.beyond[-1] == index for column in survey.inside):
            return True  # a seat for a ball, or a drill's point
        is_partial = any(survey.is_material(column.beyond) for column in survey.inside)
        return is_partial and not isinstance(other.volume, Ball) and (is_within or survey.form.kind == "pocket")
    if other.kind == "hole" and abs(lean) < 1 - SQUARE:
        return True  # drilled passages that meet
    if survey.form.kind == "pocket":
        return other.through or other.kind == "hole" or lean > 1 - SQUARE
    return is_within and (other.through or lean > 1 - SQUARE)  # a counterbore


def _has_some_floor(survey: Survey) -> Iterator[Fault]:
    if not any(_is_stock(survey, column.beyond) for column in survey.inside):
        hint = f"Make it less than {survey.prism.height:g} mm deep, or make it a cutout"
        yield Fault(survey.form, "breaks through the far side and has no floor", hint)


def _ends_as_meant(survey: Survey) -> Iterator[Fault]:
    return _comes_out(survey) if survey.form.through else _has_floor(survey)


CONSTRAINTS: dict[str, tuple[Callable[[Survey], Iterator[Fault]], ...]] = {
    "bend": (_folds_freely,),
    "flange": (_folds_freely, _counts),
    "boss": (_is_attached, _counts),
    "rib": (_is_attached, _counts),
    "hole": (_avoids_bends, _counts, _has_walls, _is_open, _ends_as_meant, _keeps_its_wall),
    "pocket": (_avoids_bends, _counts, _has_walls, _is_open, _has_floor),
    "cutout": (_counts, _is_open, _comes_out),
    "slot": (_counts, _has_some_floor),
    "step": (_counts, _has_some_floor),
}


# The part as a whole


def keeps_whole(survey: Survey) -> bool:
    """Whether a part that was in one piece before this feature is sure to be so after it."""
    if survey.form.kind in FOLDED:
        return True
    if survey.form.adds:
        return _touches(survey.among([index for index in survey.neighbours if index < survey.index]))
    if survey.prism.outline.openings or any(survey.was_material(column.before) for column in survey.inside):
        return False
    walls = [_stretches(survey, column) for column in survey.around]
    if any(survey.was_material(column.beyond) for column in survey.inside):
        return all(_rests_on_floor(survey, column) for column in (*survey.inside, *survey.around))
    return len(set(filter(None, walls))) <= 1 and sum(a and not b for a, b in _neighbouring(walls)) <= 1


def _neighbouring(walls: list[tuple[tuple[float, float], ...]]) -> Iterator[tuple[bool, bool]]:
    return ((bool(walls[index - 1]), bool(wall)) for index, wall in enumerate(walls))


def _touches(survey: Survey) -> bool:
    for column in survey.quick_look():
        if any(map(survey.is_material, (column.before, column.beyond, *_places([column])))):
            return True
    return not survey.prism.outline.circle and any(map(survey.is_material, _places(survey.around)))


def _stretches(survey: Survey, column: Column) -> tuple[tuple[float, float], ...]:
    runs = (
        list(run) for solid, run in groupby(column.layers, lambda layer: survey.was_material(layer.owners)) if solid
    )
    return tuple((round(run[0].start, 3), round(run[-1].end, 3)) for run in runs)


def _rests_on_floor(survey: Survey, column: Column) -> bool:
    stretches = _stretches(survey, column)
    reaches_down = all(math.isclose(end, survey.prism.height, abs_tol=2 * SKIN) for _, end in stretches)
    return not stretches or (reaches_down and survey.was_material(column.beyond))
