"""A picture for each step: the bench so far, with what is new in colour and an arrow along its path."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from PIL import Image, ImageDraw

from synth.assembly.model import IntermediateModel
from synth.export import Camera, Canvas, Item
from synth.export.scene import box_corners, corners_of
from synth.geometry.frames import Array
from synth.planning.document import Move, Step

SIZE = 560, 420
NEW, FASTENER, ARROW = "#f0641e", "#1565d8", "#1c2430"

_LONGEST = 2.5  # times its girth; of a longer bench, a picture shows one stretch
_SMALL = 14  # pixels; anything smaller is ringed
_MOST_ARROWS = 3


@dataclass
class _View:
    canvas: Canvas
    drawn: int = 0


@dataclass
class _Bench:
    """Each view is kept, so a part is drawn into it only once."""

    box: Array
    items: list[Item] = field(default_factory=list)
    views: dict[object, _View] = field(default_factory=dict)

    def canvas(self, subject: Array, approach: Array) -> Canvas:
        box, side = self._stretch(subject), self._side(subject, approach)
        if (key := (box.tobytes(), side)) not in self.views:
            if len(self.views) > 8:
                del self.views[next(iter(self.views))]
            self.views[key] = _View(Canvas(Camera.framing(box_corners(box), SIZE, side, margin=0.07), SIZE))
        view = self.views[key]
        view.canvas.draw(self.items[view.drawn :])
        view.drawn = len(self.items)
        return view.canvas.copy()

    def _stretch(self, subject: Array) -> Array:
        sizes, box = np.ptp(self.box, axis=0), self.box.copy()
        axis, length = int(sizes.argmax()), _LONGEST * float(np.hypot(*np.sort(sizes)[:2]))
        while length < sizes[axis] and length < 2 * np.ptp(subject[:, axis]):
            length *= 2
        if length < sizes[axis] / 1.5:
            start = ((subject[:, axis].mean() - box[0, axis]) / (length / 2) - 1).round() * length / 2
            start = box[0, axis] + np.clip(start, 0, sizes[axis] - length)
            box[:, axis] = start, start + length
        return box

    def _side(self, subject: Array, approach: Array) -> tuple[float, float, float]:
        """The corner that the new parts are nearest to, or come from."""
        lean = (subject.mean(0) - self.box.mean(0)) / np.ptp(self.box, axis=0).clip(1) + 0.4 * approach
        x, y = (0.62, 1.0) if np.ptp(self.box[:, 0]) >= np.ptp(self.box[:, 1]) / 2 else (1.0, 0.62)
        return x if lean[0] > -0.15 else -x, y if lean[1] > 0.15 else -y, -0.45 if approach[2] < -0.5 else 0.6


def pictures(steps: Sequence[Step], model: IntermediateModel) -> dict[int, bytes]:
    """PNG files by step number, for all steps but the repeats of an earlier one."""
    items = {instance.name: Item.of(instance) for instance in model.instances}
    by_bench: dict[str, list[Step]] = {}
    for step in steps:
        if step.same_as is None:
            by_bench.setdefault(step.assembly, []).append(step)
    found = {}
    for own in by_bench.values():
        bench = _Bench(_box([items[name] for step in own for name in step.instances]))
        for step in own:
            found[step.number] = _packed(_picture(bench, step, items))
            bench.items += (_faded(items[name]) for name in step.instances)
    return found


def _picture(bench: _Bench, step: Step, items: Mapping[str, Item]) -> Image.Image:
    components = [move for move in step.moves if move.handling] or step.moves[:1]
    new = [items[name].marked(NEW) for move in components for name in move.instances]
    agents = [move for move in step.moves if not move.handling]
    approach = np.divide(components[0].path[-2], np.linalg.norm(components[0].path[-2]))
    canvas = bench.canvas(_box(new), approach)
    drawn = canvas.draw([*new, *(items[name].marked(FASTENER) for move in agents for name in move.instances)]).image()
    picture = Image.new("RGB", SIZE, "white")
    picture.paste(drawn, mask=drawn)
    pen, camera = ImageDraw.Draw(picture), canvas.camera
    for moves, colour in ((components, NEW), (agents, FASTENER)):
        for move in moves:
            pixels = camera.project(corners_of([items[name] for name in move.instances]).reshape(-1, 3), SIZE)
            if (size := np.ptp(pixels, axis=0).max()) < _SMALL:
                centre, radius = (pixels.min(0) + pixels.max(0)) / 2, size / 2 + (3 if colour == FASTENER else 7)
                pen.ellipse([*(centre - radius), *(centre + radius)], outline=colour, width=2)
    for move in components[:: len(components) // _MOST_ARROWS + 1] if bench.items else ():
        _arrow(pen, camera, move, _box([items[name] for name in move.instances]))
    return picture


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
    for colour, width in (("white", 5), (ARROW, 3)):
        pen.line(shaft, fill=colour, width=width, joint="curve")
    pen.polygon([tuple(points[-1]), tuple(neck + 6 * across), tuple(neck - 6 * across)], fill=ARROW, outline="white")


def _faded(item: Item) -> Item:
    """Towards light grey, so that no colour of the product is taken for a mark."""
    levels = (round(0.25 * level + 0.75 * 205) for level in bytes.fromhex(item.colour[1:]))
    return Item(item.mesh, item.pose, f"#{bytes(levels).hex()}", item.opacity)


def _box(items: Sequence[Item]) -> Array:
    points = np.concatenate(
        [
            item.mesh.points[:: len(item.mesh.points) // 400 + 1] @ item.pose[:3, :3].T + item.pose[:3, 3]
            for item in items
        ]
    )
    return np.array([points.min(0), points.max(0)])


def _packed(picture: Image.Image) -> bytes:
    stream = io.BytesIO()
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(stream, "PNG", compress_level=3)
    return stream.getvalue()
