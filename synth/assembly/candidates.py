"""One assembly's matching problem: its components, and the compatible feature pairs of each connection."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, product

from synth.assembly.model import TreePath, spelled
from synth.assembly.units import Offer, Unit
from synth.findings import Code, Finding, did_you_mean, listed
from synth.parts.features import MATES, AssemblyFeature
from synth.schematic import Connection

Seats = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Request:
    """A connection that waits for its features."""

    index: int
    connection: Connection
    ends: tuple[int, int]
    groups: Sequence[tuple[Seats, Seats]]
    """Each seat of a group's first side is compatible with each of its second."""

    @cached_property
    def count(self) -> int:
        return sum(len(first) * len(second) for first, second in self.groups)

    def seats(self, side: int) -> Seats:
        if len(self.groups) == 1:
            return self.groups[0][side]
        return tuple(sorted(seat for group in self.groups for seat in group[side]))

    def partners(self, side: int, seat: int) -> Seats:
        return next(group[1 - side] for group in self.groups if len(self.groups) == 1 or seat in group[side])


@dataclass(frozen=True, eq=False)
class Problem:
    """Components are numbered in canonical order, the ground first, so the order they were written in is lost."""

    path: TreePath
    names: Sequence[str]
    units: Sequence[Unit]
    connections: Sequence[Connection]

    @cached_property
    def requests(self) -> list[Request]:
        number = {name: index for index, name in enumerate(self.names)}
        requests = []
        for index, connection in enumerate(self.connections):
            ends = number[connection.between[0]], number[connection.between[1]]
            requests.append(Request(index, connection, ends, self._compatible(connection, ends)))
        return requests

    def _compatible(self, connection: Connection, ends: tuple[int, int]) -> list[tuple[Seats, Seats]]:
        hints = connection.features or (None, None)
        first, second = (self.units[end].groups(hint, connection.port) for end, hint in zip(ends, hints, strict=True))
        if len(first) > len(second):
            return [(first[k, MATES[g]], seats) for (k, g), seats in second.items() if (k, MATES[g]) in first]
        return [(seats, second[k, MATES[g]]) for (k, g), seats in first.items() if (k, MATES[g]) in second]

    def name(self, node: int) -> str:
        return spelled((*self.path, self.names[node]))

    def finding(self, code: Code, request: Request, predicate: str, *others: int) -> Finding:
        first, second = map(self.name, request.ends)
        components = tuple(dict.fromkeys((first, second, *map(self.name, others))))
        return Finding(code, f"The connection of {first} and {second} {predicate}", components)

    def unmatched(self) -> Iterator[Finding]:
        """Connections without a compatible pair, and components with fewer features than connections for them."""
        wanted: Counter[tuple[int, int | tuple[int]]] = Counter()
        for request in self.requests:
            if not request.groups:
                yield self.finding(Code.NO_MATCH, request, f"has no compatible features: {self._nearest_miss(request)}")
            for side, node in enumerate(request.ends if len(request.groups) == 1 else ()):
                seats = request.seats(side)
                wanted[key := (node, (seats[0],) if len(seats) == 1 else id(seats))] += 1
                if wanted[key] == len(seats) + 1:
                    offers = listed(str(self.units[node].offers[seat]) for seat in seats)
                    yield self.finding(
                        Code.NO_MATCH,
                        request,
                        f"is one too many for {self.name(node)}: other connections take all that suits it ({offers}), "
                        "and a feature serves one connection. Add a feature or remove a connection.",
                    )

    def _nearest_miss(self, request: Request) -> str:
        connection, sides = request.connection, []
        for node, hint in zip(request.ends, connection.features or (None, None), strict=True):
            unit = self.units[node]
            if not (groups := unit.groups(hint, connection.port)):
                return self._nothing_offered(node, hint, connection.port)
            sides.append([unit.offers[seats[0]] for seats in groups.values()])
        first, second = min(islice(product(*sides), 10_000), key=lambda pair: _distance(*pair))
        differences = " and ".join(_differences(first.feature, second.feature))
        return f'the nearest are "{first}" and "{second}", but {differences}. Change one of the two parts.'

    def _nothing_offered(self, node: int, hint: str | None, port: str | None) -> str:
        unit, name = self.units[node], self.name(node)
        note = "" if unit.part else " A sub-assembly offers only the unused external features of its parts."
        if not unit.offers:
            return f"{name} offers none.{note}"
        if hint is not None and not unit.hinted(hint):
            return f'{name} offers no feature "{hint}".{did_you_mean(hint, map(str, unit.offers))}{note}'
        ports = {unit.offers[seat].feature.port for seat in unit.hinted(hint)}
        where = name if hint is None else f'"{hint}" of {name}'
        return f'{where} has no port "{port}".{did_you_mean(str(port), ports)}{note}'


def _distance(first: Offer, second: Offer) -> tuple[bool, int]:
    return first.feature.port != second.feature.port, len(list(_differences(first.feature, second.feature)))


def _differences(first: AssemblyFeature, second: AssemblyFeature) -> Iterator[str]:
    if first.port != second.port:
        yield f'their ports are "{first.port}" and "{second.port}"'
    if MATES[first.gender] != second.gender:
        yield f"their genders are {first.gender} and {second.gender}"
    if first.nominal != second.nominal:
        yield f"their sizes are {_size(first)} and {_size(second)}"
    if first.labels != second.labels:
        yield f"their labels are [{', '.join(first.labels)}] and [{', '.join(second.labels)}]"


def _size(feature: AssemblyFeature) -> str:
    sizes = (f"{name} {value}" if isinstance(value, str) else f"{name} {value:g}" for name, value in feature.nominal)
    return ", ".join(sizes) or "unstated"
