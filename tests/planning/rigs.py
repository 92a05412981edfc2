"""Small assemblies, drawn in place, for the planner."""

from benchmarks import replay
from synth.export import write_step
from synth.parts import Body, X, Y, Z, datum, feature
from synth.parts.forms import FormFeature
from synth.planning.planner import make_plan
from synth.planning.settings import Settings
from synth.workspace import Workspace
from tests.assembly.bench import Bench, assembly, block, join

SETTINGS = Workspace.packaged().config("handling", Settings)


def settings(**sections):
    """The shipped ones, with some values changed."""
    data = SETTINGS.model_dump()
    for name, value in sections.items():
        data[name] = {**data[name], **value} if isinstance(value, dict) else value
    return Settings(**data)


class Rig:
    """Every body is drawn where it ends up, and connections are made of datums that leave it there."""

    def __init__(self, **bodies):
        self.bodies, self.connections = bodies, []

    def fix(self, first, second, **more):
        planes = [datum("plane:align", (0, 0, 0), axis) for axis in (X, Y, Z)]
        return self.connect(first, second, "rigid", planes, planes, **more)

    def rest(self, lower, upper, at, normal=Z):
        halves = ([datum("surface:tangent", at, direction)] for direction in (normal, -normal))
        return self.connect(lower, upper, "contact", *halves)

    def insert(self, host, part, at, outward=Z, port=None):
        halves = ([datum("plane:coplanar", at, n), datum("axis:align", at, n)] for n in (outward, -outward))
        return self.connect(host, part, "insert", *halves, port=port)

    def connect(self, first, second, pair, own, other, port=None, **more):
        """Names may be paths; the connection goes into the sub-assembly that has both."""
        paths, name = (first.split("/"), second.split("/")), f"joint_{len(self.connections)}"
        depth = next(n for n, (a, b) in enumerate(zip(*paths, strict=False)) if a != b)
        for path, gender, entities in zip(paths, ("female", "male"), (own, other), strict=True):
            self.bodies[path[-1]].offer(name, feature(port or name, gender, *entities), external=True)
        connection = join(paths[0][depth], paths[1][depth], pair, name, name, **more)
        self.connections.append((paths[0][:depth], connection, paths))
        return self

    @property
    def model(self):
        bench = Bench()
        for name, body in self.bodies.items():
            bench.add(name, body)
        known = {path[-1]: path for *_, paths in self.connections for path in paths}
        tree = self._tree([], [known[name] for name in self.bodies])
        bench.run(tree["components"], *tree["connections"])
        assert not bench.errors, bench.message
        return bench.model

    def _tree(self, prefix, paths):
        depth, components = len(prefix), []
        for name in dict.fromkeys(path[depth] for path in paths):
            inner = [path for path in paths if path[depth] == name and len(path) > depth + 1]
            components.append(self._tree([*prefix, name], inner) if inner else name)
        own = (connection for place, connection, _ in self.connections if place == prefix)
        return assembly(prefix[-1] if prefix else "test", components, *own)

    def plan(self, folder=None, **sections):
        """With a folder, the plan is replayed too."""
        model = self.model
        plan, self.findings = make_plan(model, settings(**sections))
        if folder:
            assert plan, self.findings
            assert faults(folder, plan, model) == []
        return plan

    @property
    def codes(self):
        return [finding.code for finding in self.findings]


def faults(folder, plan, model):
    (folder / "plan").mkdir(exist_ok=True)
    (folder / "plan" / "plan.json").write_text(plan.model_dump_json(), encoding="utf-8")
    write_step(folder / "assembly.step", model)
    return list(replay.Replay(folder).faults())


def move_of(plan, name):
    return next(move for step in plan.steps for move in step.moves if move.name == name)


def step_of(plan, name):
    return next(step for step in plan.steps if any(move.name == name for move in step.moves))


def bolted(thread="M8", **others):
    """A plate on a base, bolted at two places: into tapped holes, or with no `thread` right through."""
    base, plate, places = Body(), Body(), [(30, 30), (70, 30)]
    base.block((0, 100), (0, 60), (-20, 0)).face(Z).holes(places, 8 if thread else 9, thread=thread)
    plate.block((0, 100), (0, 60), (0, 10)).face(Z).holes(places, 9)
    return Rig(base=base, plate=plate, **others).fix("plate", "base", fasten="M8")


def shell(x, y, z, wall=5):
    """A closed hollow box, by its inside. Returns the body and its outer block."""
    body = Body()
    outer = body.block(*((low - wall, high + wall) for low, high in (x, y, z)))
    body.record(FormFeature("cavity", "free", False, block(x, y, z).finished()[0][0].volume))
    return body, outer
