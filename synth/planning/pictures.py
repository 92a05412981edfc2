"""A picture for each step: the bench so far, with what is new in colour and an arrow along its path."""

from __future__ import annotations

import io
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from PIL import Image, ImageDraw

from synth.assembly.model import IntermediateModel
from synth.export import Camera, Canvas, Item, render
from synth.export.scene import box_corners
from synth.geometry.boxes import enclosing, grown
from synth.geometry.frames import Array, moved
from synth.planning.document import Move, Step

SIZE = 560, 420
NEW, FASTENER = "#f0641e", "#1565d8"

_INK = "#1c2430"
_LOCATOR = 130, 100
_SMALL = 16  # pixels; anything smaller is ringed
_MOST_ARROWS = 3
_X_RAY = 0.3  # how much of a new part shows through what hides it


def pictures(steps: Sequence[Step], model: IntermediateModel) -> dict[int, bytes]:
    """PNG files, by step number."""
    items = {instance.name: Item.of(instance) for instance in model.instances}
    by_bench: dict[str, list[Step]] = defaultdict(list)
    for step in steps:
        by_bench[step.assembly].append(step)
    boxes = {name: _box(item) for name, item in items.items()}
    benches = [(_Bench(own, items, boxes), own) for own in by_bench.values()]
    return {step.number: _packed(bench.picture(step)) for bench, own in benches for step in own}


class _Bench:
    """Only the surroundings of what is new are drawn, so a picture of a long product costs no more than any other."""

    def __init__(self, steps: Sequence[Step], items: Mapping[str, Item], boxes: Mapping[str, Array]) -> None:
        self._items, self._box_of = items, boxes
        self._faded = [_faded(items[name]) for step in steps for name in step.instances]
        self._boxes = np.array([boxes[name] for step in steps for name in step.instances])
        self._fitted = 0

    def picture(self, step: Step) -> Image.Image:
        components = [move for move in step.moves if move.handling] or step.moves[:1]
        agents = [move for move in step.moves if not move.handling]
        old, self._fitted = self._boxes[: self._fitted], self._fitted + len(step.instances)
        whole, subject = enclosing(self._boxes[: self._fitted]), enclosing(self._boxes[len(old) : self._fitted])
        window = _window(subject, whole)
        camera = Camera.framing(box_corners(window), SIZE, _side(subject, whole, components[0]), margin=0.08)
        near = grown(window, _diagonal(window) / 4)
        around = np.flatnonzero(((old[:, 0] < near[1]) & (near[0] < old[:, 1])).all(1))
        new = [
            self._items[name].marked(NEW if move.handling else FASTENER)
            for move in step.moves
            for name in move.instances
        ]
        picture = _drawn(camera, new, [self._faded[index] for index in around])
        pen = ImageDraw.Draw(picture)
        for moves, colour in ((components, NEW), (agents, FASTENER)):
            for move in moves:
                _ring(pen, camera.project(box_corners(self._box(move)), SIZE), colour, _SMALL)
        for move in components[:: len(components) // (_MOST_ARROWS + 1) + 1] if len(old) else ():
            _arrow(pen, camera, move, self._box(move))
        if _diagonal(window) < 0.7 * _diagonal(whole):
            picture.paste(self._located(subject), (0, SIZE[1] - _LOCATOR[1]))
        return picture

    def _box(self, move: Move) -> Array:
        return enclosing(np.array([self._box_of[name] for name in move.instances]))

    def _located(self, subject: Array) -> Image.Image:
        """The finished bench, small, with a ring where a close-up is."""
        camera, overview = self._overview
        pen = ImageDraw.Draw(overview := overview.copy())
        _ring(pen, camera.project(box_corners(subject), _LOCATOR), NEW, _LOCATOR[0])
        pen.rectangle((0, 0, _LOCATOR[0] - 1, _LOCATOR[1] - 1), outline="#aab4c0")
        return overview

    @cached_property
    def _overview(self) -> tuple[Camera, Image.Image]:
        camera = Camera.framing(box_corners(enclosing(self._boxes)), _LOCATOR)
        return camera, render(self._faded, camera, _LOCATOR)


def _window(subject: Array, whole: Array) -> Array:
    low, high = grown(subject, max(0.6 * _diagonal(subject), 100.0))
    return np.array([np.maximum(low, whole[0]), np.minimum(high, whole[1])])


def _side(subject: Array, whole: Array, move: Move) -> tuple[float, float, float]:
    """The corner that the new parts are nearest to, or come from, with the bench broadside on."""
    approach, sizes = np.divide(move.path[-2], np.linalg.norm(move.path[-2])), np.ptp(whole, axis=0)
    lean = (subject.mean(0) - whole.mean(0)) / sizes.clip(1) + 0.5 * approach
    x, y = (0.62, 1.0) if sizes[0] >= sizes[1] / 2 else (1.0, 0.62)
    return x if lean[0] > -0.15 else -x, y if lean[1] > 0.15 else -y, -0.45 if approach[2] < -0.5 else 0.6


def _drawn(camera: Camera, new: Sequence[Item], old: Sequence[Item]) -> Image.Image:
    canvas, picture = Canvas(camera, SIZE).draw(new), Image.new("RGB", SIZE, "white")
    alone = canvas.image()
    together = canvas.draw(old).image() if old else alone
    picture.paste(together, mask=together)
    picture.paste(alone, mask=alone.getchannel("A").point(lambda opacity: round(opacity * _X_RAY)))
    return picture


def _ring(pen: ImageDraw.ImageDraw, pixels: Array, colour: str, largest: float) -> None:
    if (size := np.ptp(pixels, axis=0).max()) < largest:
        centre, radius = (pixels.min(0) + pixels.max(0)) / 2, size / 2 + (2.5 if colour == FASTENER else 6)
        pen.ellipse([*(centre - radius), *(centre + radius)], outline=colour, width=2)


def _arrow(pen: ImageDraw.ImageDraw, camera: Camera, move: Move, box: Array) -> None:
    """The path's first leg is cut to a length that suits the picture."""
    path = np.array(move.path)
    first, last = path[0] - path[1], path[-2] / np.linalg.norm(path[-2])
    path[0] = path[1] + first / np.linalg.norm(first) * camera.height * 0.14
    points = camera.project(box.mean(0) + last * (np.abs(last) @ np.ptp(box, axis=0)) / 2 + path, SIZE)
    heading = points[-1] - next((point for point in points[::-1] if np.linalg.norm(points[-1] - point) > 4), points[0])
    along = heading / max(float(np.linalg.norm(heading)), 1e-9)
    across, neck = np.array([-along[1], along[0]]), points[-1] - 13 * along
    shaft = [tuple(point) for point in (*(p for p in points if np.linalg.norm(p - points[-1]) > 13), neck)]
    for colour, width in (("white", 5), (_INK, 3)):
        pen.line(shaft, fill=colour, width=width, joint="curve")
    pen.polygon([tuple(points[-1]), tuple(neck + 6 * across), tuple(neck - 6 * across)], fill=_INK, outline="white")


def _faded(item: Item) -> Item:
    """Towards light grey, so that no colour of the product is taken for a mark."""
    levels = (round(0.25 * level + 0.75 * 205) for level in bytes.fromhex(item.colour[1:]))
    return Item(item.mesh, item.pose, f"#{bytes(levels).hex()}", item.opacity)


def _box(item: Item) -> Array:
    points = moved(item.pose, item.mesh.points)
    return np.array([points.min(0), points.max(0)])


def _diagonal(box: Array) -> float:
    return float(np.linalg.norm(box[1] - box[0]))


def _packed(picture: Image.Image) -> bytes:
    stream = io.BytesIO()
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(stream, "PNG", compress_level=3)
    return stream.getvalue()
