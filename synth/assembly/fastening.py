"""A fastened connection brings its own agents: a bolt, washers and a nut for each pair of holes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from synth.assembly.constraints import paired
from synth.assembly.holes import Interface, Mouths, takes
from synth.assembly.mating import Mate, mate
from synth.assembly.model import Association, Fastening, Instance, IntermediateModel
from synth.findings import Code, Finding, InvalidInput, listed
from synth.geometry.frames import ORIGIN, Frame, Z, inverse
from synth.parts.catalogue import Catalogue
from synth.parts.features import AssemblyFeature, ContactFace, Label, SemiConstraint
from synth.parts.forms import Bore
from synth.parts.part import Part
from synth.parts.threads import THREADS
from synth.schematic import Connection, KinematicPair

SPARE_THREADS = 2  # that show beyond the nut


class _Unfastenable(Exception):
    pass


def with_fasteners(model: IntermediateModel, catalogue: Catalogue) -> tuple[IntermediateModel, list[Finding]]:
    fitter, findings = _Fitter(model, catalogue), []
    for association in model.associations:
        if thread := association.connection.fasten:
            try:
                fitter.fasten(association, thread)
            except _Unfastenable as reason:
                names = model.names(association)
                message = f"{names[0]} and {names[1]} cannot be fastened with {thread}: {reason}"
                findings.append(Finding(Code.NO_MATCH, message, names))
    instances, associations = tuple(fitter.instances), tuple(fitter.associations)
    return replace(model, instances=instances, associations=associations, fastenings=tuple(fitter.fastenings)), findings


def thread_of(association: Association) -> str:
    thread, (first, second) = str(association.connection.fasten), association.connection.between
    if thread not in THREADS:
        raise InvalidInput(
            f'The connection of {first} and {second} has fasten "{thread}". Choose from: {listed(THREADS)}.'
        )
    return thread


class _Fitter:
    def __init__(self, model: IntermediateModel, catalogue: Catalogue) -> None:
        self.instances, self.associations = list(model.instances), list(model.associations)
        self.fastenings: list[Fastening] = []
        self._model = model
        self._paths = {instance.path for instance in model.instances} | model.assemblies.keys()
        self._counts: Counter[tuple[str, ...]] = Counter()
        self._filled: set[tuple[int, str]] = set()
        self._interfaces: dict[tuple[Part, Part, bytes], Interface] = {}
        self._mouths, self._mate, self._seated = cache(Mouths), cache(mate), cache(self._seat)
        self._standard = cache(lambda family, **attributes: catalogue.part(family, attributes))

    def fasten(self, association: Association, thread: str) -> None:
        for near, far in list(self._holes(association, thread_of(association))):
            holes = {(association.ends[0], near.name), (association.ends[1], far.name)}
            if self._filled.isdisjoint(holes):  # several connections of two parts share their bolts
                self._filled |= holes
                self._bolt(association, thread, near.reversed(), far)

    def _holes(self, association: Association, thread: str) -> Iterator[tuple[Bore, Bore]]:
        first, second = (self.instances[end] for end in association.ends)
        relative = inverse(first.pose) @ second.pose
        if (key := (first.part, second.part, (relative.round(8) + 0.0).tobytes())) not in self._interfaces:
            self._interfaces[key] = Interface.between(self._mouths(first.part), self._mouths(second.part), relative)
        interface, names = self._interfaces[key], self._model.names(association)
        exactly = any(takes(near, thread) and takes(far, thread) for near, far in interface.aligned)
        for side, bore, offset in interface.strays:
            if takes(bore, thread, exactly=exactly):
                miss = f"is {offset:.6g} mm off the hole it meets" if offset else "meets no hole"
                raise _Unfastenable(f"{bore.name} of {names[side]} {miss} in {names[1 - side]}. Line the holes up.")
        fitting = [pair for pair in interface.aligned if all(takes(b, thread, exactly=exactly) for b in pair)]
        for near, far in interface.aligned:
            if (near, far) not in fitting and (takes(near, thread) or takes(far, thread)):
                if not all(takes(bore, thread, exactly=False) for bore in (near, far)):
                    raise _Unfastenable(f"{_described(near)} meets {_described(far)}. {_wanted(thread)}")
                fitting.append((near, far))
        if not fitting:
            sizes = listed(dict.fromkeys(f"Ø{min(n.diameter, f.diameter):g}" for n, f in interface.aligned))
            found = f"the holes that line up are {sizes}" if sizes else "no holes line up where they touch"
            raise _Unfastenable(f"{found}. {_wanted(thread)}")
        for near, far in fitting:
            if near.thread:
                raise _Unfastenable(f"{near.name} of {names[0]} is tapped. Name the part under the head first.")
            yield near, far

    def _bolt(self, association: Association, thread: str, near: Bore, far: Bore) -> None:
        washer = self._standard("washer", size=thread)
        bolt = self._standard("hex_bolt", size=thread, length=_length(thread, near.depth, far))
        label = self._label(association)
        first, second = association.ends

        def fit(kind: str, part: Part, feature: str, host: int, seat: str | Bore) -> int:
            if isinstance(seat, Bore):
                mated, seat = self._seated(seat, _feature(part, feature)), seat.name
            else:
                offered = _feature(self.instances[host].part, seat)
                mated = self._mate(offered, _feature(part, feature), KinematicPair.INSERT)
            path, pose = (*association.assembly, label.format(kind)), self.instances[host].pose @ mated.pose
            self.instances.append(Instance(path, part, pose, association.connection.origin))
            self._associate(association, (host, len(self.instances) - 1), (seat, feature), mated, KinematicPair.INSERT)
            return len(self.instances) - 1

        washers, nut = [fit("washer", washer, "under", first, near)], None
        head = fit("bolt", bolt, "head", washers[0], "top")
        if not far.thread:
            washers.append(fit("nut_washer", washer, "under", second, far.reversed()))
            nut = fit("nut", self._standard("hex_nut", size=thread), "face", washers[1], "top")
            threads = (_feature(self.instances[end].part, "thread") for end in (head, nut))
            engaged = self._mate(*threads, KinematicPair.CYLINDRICAL)
            self._associate(association, (head, nut), ("thread", "thread"), engaged, KinematicPair.CYLINDRICAL)
        self.fastenings.append(Fastening(association, thread, near, head, tuple(washers), nut))

    def _label(self, association: Association) -> str:
        """A pattern for the names of one bolt's agents, which no component has."""
        stem = "+".join(association.connection.between).replace("{", "{{").replace("}", "}}")
        while True:
            self._counts[key := (*association.assembly, stem)] += 1
            label = f"{stem}_{{}}_{self._counts[key]}"
            paths = {(*association.assembly, label.format(kind)) for kind in ("washer", "bolt", "nut_washer", "nut")}
            if self._paths.isdisjoint(paths):
                self._paths |= paths
                return label

    def _associate(
        self, cause: Association, ends: tuple[int, int], features: tuple[str, str], mated: Mate, pair: KinematicPair
    ) -> None:
        first, second = (self.instances[end].path[len(cause.assembly)] for end in ends)
        connection = Connection(between=(first, second), pair=pair, origin=cause.connection.origin)
        self.associations.append(Association(cause.assembly, connection, ends, features, mated, is_agent=True))

    def _seat(self, bore: Bore, agent: AssemblyFeature) -> Mate:
        """Every mouth is the same seat in another frame, so it is solved once."""
        solved = self._mate(_STANDARD_MOUTH, agent, KinematicPair.INSERT)
        mouth = _mouth(bore)
        pose = Frame.along(bore.at, bore.direction).pose @ solved.pose
        return Mate((mouth, agent), tuple(paired(mouth, agent)), pose, solved.freedom)


def _mouth(bore: Bore) -> AssemblyFeature:
    face = SemiConstraint(Label.COPLANAR, bore.at, -bore.direction, form=bore.name)
    axis = SemiConstraint(Label.AXIS, bore.at, bore.direction, form=bore.name)
    contact = ContactFace(bore.at, face.direction)
    return AssemblyFeature("bolt", "female", (face, axis), insertion=face.direction, contacts=(contact,))


_STANDARD_MOUTH = _mouth(Bore("", ORIGIN, Z, 0, 0, through=True))


def _feature(part: Part, name: str) -> AssemblyFeature:
    if name not in part.features:
        raise InvalidInput(f'Part {part.family} needs a feature "{name}" to serve in a fastened connection. Add it.')
    return part.features[name]


def _length(thread: str, near: float, far: Bore) -> int:
    """The shortest standard bolt that passes its nut, or goes one diameter into a tapped hole without bottoming."""
    size = THREADS[thread]
    grip = size.washer_thickness + near
    if far.thread:
        least = grip + (min(size.diameter, far.depth) if far.through else size.diameter)
    else:
        least = grip + far.depth + size.washer_thickness + size.nut + SPARE_THREADS * size.pitch
    length = next((length for length in size.lengths if length >= least - 1e-9), None)
    if length is None:
        raise _Unfastenable(f"it needs {least:g} mm, and the longest bolt is {size.lengths[-1]}. Use a larger thread.")
    if not far.through and length > grip + far.depth:
        raise _Unfastenable(
            f"a {length} mm bolt would bottom in {far.name}. Make it {length - grip:g} mm deep or more."
        )
    return length


def _described(bore: Bore) -> str:
    return f"{bore.name} ({f'tapped {bore.thread}' if bore.thread else f'Ø{bore.diameter:g}'})"


def _wanted(thread: str) -> str:
    return f"It needs through holes of Ø{THREADS[thread].clearance:g}, or the second tapped. Change holes or thread."
