"""Parts and schematic models made in memory, for tests of the matcher and the checks."""

import numpy as np

from synth.assembly import match
from synth.checks.kinematics import check_kinematics
from synth.geometry.frames import Frame, Vector, rotation, translation
from synth.parts import Body, Catalogue, Part, X, Y, Z, datum, feature
from synth.schematic import SchematicModel
from synth.workspace import Workspace

ORIGIN = (0, 0, 0)


class Bench(Catalogue):
    """A catalogue that also holds the bodies given to it."""

    def __init__(self):
        super().__init__(Workspace.packaged())
        self.own = {}

    def add(self, name, body=None, **features):
        body = body or block()
        for key, offered in features.items():
            body.offer(key, offered)
        forms, sheet = body.finished()
        steel = self.materials["steel"]
        self.own[name] = Part(
            name, {}, name, "steel", steel, steel.colour, forms, body.features, sheet, allows_cuts=body.allows_cuts
        )

    def part(self, name, attributes=None):
        return self.own.get(name) or super().part(name, attributes)

    def run(self, components, *connections, clashes=None):
        """Match, then check the kinematics as the pipeline does."""
        schematic = SchematicModel.parse(assembly("test", components, *connections))
        self.model, self.findings = match(schematic, self, clashes)
        if not self.errors:
            self.kinematics = check_kinematics(self.model)
            self.findings += self.kinematics.findings
        return self

    @property
    def errors(self):
        return [finding.code for finding in self.findings if finding.is_error]

    @property
    def message(self):
        return " ".join(finding.message for finding in self.findings)

    def pose(self, name):
        return next(instance.pose for instance in self.model.instances if instance.name == name)

    def point(self, name, local=ORIGIN):
        return (self.pose(name) @ [*local, 1])[:3]


def assembly(name, components, *connections):
    """Components are `name`, `name:part` or sub-assemblies."""
    listed = [
        c if isinstance(c, dict) else {"name": c.partition(":")[0], "part": c.rpartition(":")[2]} for c in components
    ]
    return {"name": name, "components": listed, "connections": list(connections)}


def join(first, second, pair="rigid", *features, **more):
    return {"between": [first, second], "pair": pair, **({"features": features} if features else {}), **more}


def block(x=(0, 30), y=(0, 20), z=(0, 5)):
    body = Body()
    body.block(x, y, z)
    return body


def seat(gender, at=ORIGIN, u=X, v=Y, port="seat"):
    normal = Z if gender == "female" else -Z
    planes = datum("plane:coplanar", at, normal), datum("plane:align", at, u), datum("plane:align", at, v)
    return feature(port, gender, *planes)


def socket(gender, at=ORIGIN, port="pin", **more):
    normal = Z if gender == "female" else -Z
    return feature(port, gender, datum("plane:coplanar", at, normal), datum("axis:align", at, normal), **more)


def pivot(gender, at=ORIGIN, port="pivot", angle=False):
    entities = [datum("axis:align", at, Z), datum("plane:align", at, Z)]
    return feature(port, gender, *entities, *([datum("surface:angle", at, X)] if angle else []))


def track(gender, at=ORIGIN, along=X, port="track"):
    return feature(port, gender, datum("edge:align", at, along), datum("plane:align", at, Z))


def random_pose(random):
    axis = Vector.of(random.normal(size=3)).unit()
    return translation(random.uniform(-200, 200, 3)) @ rotation(axis, random.uniform(0, 360))


def reframed(offered, pose):
    """The same feature on a part that was drawn elsewhere."""
    return feature(offered.port, offered.gender, *(entity.carried(Frame.of(pose)) for entity in offered.entities))


def close(actual, expected):
    return np.allclose(actual, expected, rtol=0, atol=1e-6)
