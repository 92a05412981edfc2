"""The manufacturing view: a part as the stock it starts from and what is done to that."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from synth.geometry.cones import Cone
from synth.geometry.frames import Frame, Vector
from synth.geometry.outlines import Outline
from synth.geometry.volumes import Prism
from synth.shop.pattern import FlatPattern

CutKind = Literal[
    "step", "slot", "groove", "pocket", "cutout", "through_hole", "blind_hole", "drill_point", "countersink", "chamfer"
]
Dimensions = dict[str, float]


@dataclass(frozen=True)
class Stock:
    """A block, a round bar or a length of some other section."""

    kind: Literal["block", "bar", "section"]
    prism: Prism
    frame: Frame
    """What positions are measured in: a corner of the bounding box, with X along the length."""
    size: Vector
    """Of the bounding box, in that frame."""

    @property
    def dimensions(self) -> Dimensions:
        length, width, height = self.size
        if self.kind == "bar":
            return {"diameter": width, "length": length}
        box = {"length": length, "width": width, "height": height}
        return box if self.kind == "block" else box | {"area": self.prism.outline.area}


@dataclass(frozen=True)
class Cut:
    """Material to remove. The prism starts at the mouth and grows the way that the tool goes in."""

    kind: CutKind
    prism: Prism
    dimensions: Dimensions
    cone: Cone | None = None
    """What a tapered cut takes of its prism."""


@dataclass(frozen=True)
class Remainder:
    """A place where the solid that the view describes differs from the part's."""

    is_surplus: bool
    """Whether the view leaves material that the part has not, or else lacks some that it has."""
    volume: float
    centre: Vector

    def __str__(self) -> str:
        centre = Vector.of(round(value, 1) for value in self.centre)
        return f"{self.volume:,.1f} mm³ {'to remove' if self.is_surplus else 'to add'} around {centre}"


class ViewFeature(NamedTuple):
    name: str
    kind: str
    dimensions: Dimensions


@dataclass(frozen=True)
class View:
    stock: Stock | FlatPattern
    cuts: tuple[Cut, ...] = ()
    """In the order of making. A blank's holes and cut-outs are in its pattern, not here."""
    unrecognised: tuple[Remainder, ...] = ()
    """Where the solid rebuilt from this view differs from the part's."""
    failure: str | None = None
    """Why the two could not be compared, if the kernel gave no answer."""

    @property
    def is_proved(self) -> bool:
        return not self.unrecognised and not self.failure

    @property
    def process(self) -> Literal["sheet", "profile", "machined"]:
        if isinstance(self.stock, FlatPattern):
            return "sheet"
        return "profile" if self.stock.kind == "section" else "machined"

    @property
    def pattern(self) -> FlatPattern | None:
        return self.stock if isinstance(self.stock, FlatPattern) else None

    @property
    def pieces(self) -> list[Prism]:
        """The material before any cut."""
        return list(self.stock.folded()) if isinstance(self.stock, FlatPattern) else [self.stock.prism]

    @cached_property
    def features(self) -> tuple[ViewFeature, ...]:
        """The stock, then all that is done to it, each called after its kind: step, step_2, step_3."""
        if isinstance(self.stock, FlatPattern):
            features = list(_sheet_features(self.stock))
        else:
            features = [ViewFeature("stock", self.stock.kind, self.stock.dimensions)]
        features += [ViewFeature(cut.kind, cut.kind, cut.dimensions) for cut in self.cuts]
        counts: Counter[str] = Counter()
        named = []
        for name, kind, dimensions in features:
            counts[name] += 1
            rounded = {key: round(value, 4) + 0.0 for key, value in dimensions.items()}
            named.append(ViewFeature(name if counts[name] == 1 else f"{name}_{counts[name]}", kind, rounded))
        return tuple(named)

    @property
    def dimensions(self) -> Dimensions:
        """Every dimension under a name like step.depth."""
        return {f"{name}.{key}": value for name, _, own in self.features for key, value in own.items()}


def _sheet_features(pattern: FlatPattern) -> Iterator[ViewFeature]:
    length, width = pattern.size
    yield ViewFeature("blank", "blank", {"length": length, "width": width, "thickness": pattern.thickness})
    for outline in pattern.cutouts:
        yield ViewFeature("cutout", "cutout", _window(outline))
    for hole in pattern.holes:
        yield ViewFeature("hole", "hole", {"diameter": hole.diameter, "x": hole.centre[0], "y": hole.centre[1]})
    for bend in pattern.bends:
        sizes = {"angle": bend.angle, "radius": bend.radius, "length": bend.length, "flange": pattern.legs(bend)[1]}
        yield ViewFeature("bend", f"bend {bend.direction}", sizes)


def _window(outline: Outline) -> Dimensions:
    ((x0, y0), (x1, y1)), (x, y) = outline.bounds, outline.middle
    return {"length": x1 - x0, "width": y1 - y0, "x": x, "y": y}
