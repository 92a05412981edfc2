"""Replays plans with exact booleans, and none of synth's code: python benchmarks/replay.py RESULT_FOLDER...

It reads `assembly.step` and `plan/plan.json`. Two solids that start apart can only come to overlap where a face of the
one advances on a face of the other. So each advancing flat face is swept into a prism and intersected with the other
solid. A curved face is swept as its box, and where that is not enough the whole solid is stepped along.
"""

import json
import math
import sys
from collections import defaultdict
from functools import cache
from itertools import pairwise
from pathlib import Path

import cadquery as cq
import numpy as np
from OCP.STEPCAFControl import STEPCAFControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDF import TDF_Label, TDF_LabelSequence
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_DocumentTool
from OCP.XCAFDoc import XCAFDoc_ShapeTool as Tool

LEAST_VOLUME = 0.05  # mm³ of overlap that count as a collision
TOUCH = 0.004  # mm by which boxes may overlap and still only touch
FUZZ = 1e-4  # mm within which a boolean takes two faces for one
STEP, MOST_STEPS, TURN_STEP = 0.5, 60, 3.0  # mm, steps of one leg, degrees


def read_step(path):
    """Each instance's shape and location, by its path."""
    document, reader = TDocStd_Document(TCollection_ExtendedString("XmlOcaf")), STEPCAFControl_Reader()
    reader.ReadFile(str(path))
    reader.Transfer(document)
    roots, shapes, found = TDF_LabelSequence(), {}, {}
    XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).GetFreeShapes(roots)
    waiting = [(root, [], cq.Location()) for root in roots]
    for label, names, location in waiting:
        occurrences = TDF_LabelSequence()
        if not Tool.GetComponents_s(label, occurrences):
            found["/".join(names)] = shapes.setdefault(label.Tag(), cq.Shape.cast(Tool.GetShape_s(label))), location
        for occurrence in occurrences:
            name, target = TDataStd_Name(), TDF_Label()
            occurrence.FindAttribute(TDataStd_Name.GetID_s(), name)
            Tool.GetReferredShape_s(occurrence, target)
            inner = location * cq.Location(Tool.GetLocation_s(occurrence))
            waiting.append((target, [*names, name.Get().ToExtString()], inner))
    return found


def matrix(location):
    transform = location.wrapped.Transformation()
    return np.array([[transform.Value(row, column) for column in (1, 2, 3, 4)] for row in (1, 2, 3)])


def shift(offset):
    return cq.Location(cq.Vector(*offset))


def box_of(shape):
    box = shape.BoundingBox()
    return np.array([(box.xmin, box.ymin, box.zmin), (box.xmax, box.ymax, box.zmax)])


def meet(first, second):
    """Whether boxes overlap by more than a touch. Either may be an array of them."""
    return ((first[..., 0, :] < second[..., 1, :] - TOUCH) & (second[..., 0, :] < first[..., 1, :] - TOUCH)).all(-1)


def swept(boxes, travel):
    return boxes + np.array([np.minimum(travel, 0), np.maximum(travel, 0)])


def overlap(first, second):
    return sum(solid.Volume() for solid in first.copy().intersect(second.copy(), tol=FUZZ).Solids())


def prism(face, length):
    """Swept along Z. Only exactly along its normal does a circle give a cylinder, as booleans need in a hole."""
    travel, normal = cq.Vector(0, 0, length), face.normalAt()
    square = normal * normal.dot(travel)
    return cq.Solid.extrudeLinear(face, square if (square - travel).Length < FUZZ else travel)


@cache
def faces_of(shape):
    """Each face with normals from all over it."""
    found = []
    for face in shape.Faces():
        u0, u1, v0, v1 = face.uvBounds()
        shares = [0.5] if face.geomType() == "PLANE" else np.linspace(0.01, 0.99, 7)
        places = [(u0 + (u1 - u0) * a, v0 + (v1 - v0) * b) for a in shares for b in shares]
        found.append((face, np.array([face.normalAt(u, v)[0].toTuple() for u, v in places])))
    return found


class Replay:
    def __init__(self, folder):
        self.plan = json.loads((folder / "plan" / "plan.json").read_text(encoding="utf-8"))
        self.instances = read_step(folder / "assembly.step")
        self.fits = {frozenset(overlap["between"]) for overlap in self.plan["overlaps"]}
        self.verdicts, self.facings, self.extents = {}, {}, {}
        self.boxes = {name: self.box(*placed) for name, placed in self.instances.items()}

    def faults(self):
        """Everything that is wrong with the plan, in words."""
        if sorted(self.plan["sequence"]) != sorted(self.instances):
            yield "The sequence does not list each instance of the STEP file once."
            return
        benches, bench_of, sequence = defaultdict(list), {}, []
        for step in self.plan["steps"]:
            bench = benches[step["assembly"]]
            for move in step["moves"]:
                where, names = f"Step {step['number']}, {move['name']}:", move["instances"]
                sources = {bench_of.get(name) for name in names}
                if sources == {None}:
                    sequence += names
                elif len(sources) > 1 or sorted(benches[min(sources)]) != sorted(names) or step["assembly"] in sources:
                    yield f"{where} it is neither new parts nor a whole sub-assembly."
                yield from (f"{where} {fault}" for fault in self.move_faults(move, bench))
                bench += names
                bench_of |= dict.fromkeys(names, step["assembly"])
        if sequence != self.plan["sequence"] or len(benches[""]) != len(self.instances):
            yield "The steps do not fit every part, in the order of the sequence."

    def move_faults(self, move, bench):
        path = np.array(move["path"], float)
        if path[-1].any():
            yield "its path does not end in its place."
        if not bench:
            return
        obstacles = np.array([self.boxes[name] for name in bench])
        whole = np.array([obstacles[:, 0].min(0), obstacles[:, 1].max(0)])
        for name in move["instances"]:
            shape, home = self.instances[name]
            location = turned(move["turn"], 1) * home if move["turn"] else home
            box = self.box(shape, location)
            if meet(box + path[0], whole):
                yield f"{name} does not start outside."
            for start, end in pairwise(path):
                for other in (bench[n] for n in np.flatnonzero(meet(swept(box + start, end - start), obstacles))):
                    if self.collides(name, shift(start) * location, end - start, other):
                        yield f"{name} runs into {other}."
            count = math.ceil(abs(move["turn"]["degrees"]) / TURN_STEP) if move["turn"] else 0
            for solid in (shape.moved(turned(move["turn"], n / count) * home) for n in range(count)):
                for other in (bench[n] for n in np.flatnonzero(meet(box_of(solid), obstacles))):
                    if overlap(solid, self.placed(other)) > self.allowed(name, other):
                        yield f"{name} turns into {other}."

    def placed(self, name):
        shape, location = self.instances[name]
        return shape.moved(location)

    def allowed(self, name, other):
        """A press fit or thread may overlap on the way as much as it does at rest."""
        at_rest = overlap(self.placed(name), self.placed(other)) if frozenset((name, other)) in self.fits else 0
        return LEAST_VOLUME + 1.01 * at_rest

    def collides(self, name, location, travel, other):
        (shape, _), (obstacle, place) = self.instances[name], self.instances[other]
        relative, own_travel = matrix(place.inverse * location), travel @ matrix(place)[:, :3]
        is_fit = frozenset((name, other)) in self.fits
        key = shape, obstacle, (relative.round(5) + 0.0).tobytes(), (own_travel.round(5) + 0.0).tobytes(), is_fit
        if key not in self.verdicts:
            length = float(np.linalg.norm(travel))
            along = cq.Location(cq.Plane((0, 0, 0), normal=tuple(travel / length))).inverse
            allowed = self.allowed(name, other)
            self.verdicts[key] = self.sweep(shape, along * location, obstacle, along * place, length, allowed)
        return self.verdicts[key]

    def sweep(self, shape, location, obstacle, place, length, allowed):
        """With `shape` travelling `length` along Z."""
        fixed, (_, opposing) = obstacle.moved(place), self.facing(obstacle, place, -1)
        stations = set()
        for face, box in zip(*self.facing(shape, location, 1), strict=True):
            met = opposing[meet(swept(box, (0, 0, length)), opposing)]
            if not len(met):
                continue
            if face.geomType() == "PLANE" and allowed == LEAST_VOLUME:
                if overlap(prism(face.moved(location), length), fixed) > allowed:
                    return True
                continue
            low, high = swept(box, (0, 0, length))
            if overlap(cq.Solid.makeBox(*(high - low).clip(1e-3), pnt=tuple(low)), fixed) > LEAST_VOLUME:
                for first, last in (met[:, :, 2] - box[::-1, 2] + (0, 1)).clip(0, length):
                    stations |= set(range(math.ceil(first / STEP), math.floor(last / STEP) + 1))
        steps = sorted(stations)[:: len(stations) // MOST_STEPS + 1]
        return any(overlap(shape.moved(shift((0, 0, n * STEP)) * location), fixed) > allowed for n in steps)

    def facing(self, shape, location, sense):
        """The faces that look up, or down, with their boxes."""
        turn, offset = matrix(location)[:, :3], matrix(location)[:, 3]
        if (key := (shape, (turn.round(8) + 0.0).tobytes(), sense)) not in self.facings:
            faces = [face for face, normals in faces_of(shape) if (normals @ turn[2] * sense).max() > 1e-4]
            self.facings[key] = faces, np.reshape([box_of(face.moved(location)) for face in faces], (-1, 2, 3)) - offset
        return self.facings[key][0], self.facings[key][1] + offset

    def box(self, shape, location):
        turn, offset = matrix(location)[:, :3], matrix(location)[:, 3]
        if (key := (shape, (turn.round(8) + 0.0).tobytes())) not in self.extents:
            self.extents[key] = box_of(shape.moved(location)) - offset
        return self.extents[key] + offset


def turned(turn, share):
    spin = cq.Location(cq.Vector(), cq.Vector(*turn["direction"]), turn["degrees"] * share)
    return shift(turn["point"]) * spin * shift(turn["point"]).inverse


def main(folders):
    failed = not folders
    for folder in map(Path, folders):
        if not (folder / "plan" / "plan.json").exists():
            faults, summary = ["There is no plan. Build it with --with plan."], ""
        else:
            faults = list((replay := Replay(folder)).faults())
            summary = f" ({len(replay.instances):,} instances, {len(replay.verdicts):,} distinct sweeps)"
        print(f"{folder}: {len(faults) or 'no'} faults{summary}", *faults, sep="\n  ", flush=True)
        failed |= bool(faults)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
