"""Bolts, nuts and washers that a schematic model lists as components, known by their ports and contacts."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from synth.assembly.model import IntermediateModel
from synth.geometry.frames import Frame, Pose
from synth.parts.features import AssemblyFeature, Label
from synth.planning.contacts import Contacts
from synth.planning.settings import Settings


class LooseAgent(NamedTuple):
    seat: Pose
    """Where it bears, in the root's frame, with Z the way it comes out."""
    diameter: float | None
    """Of its thread. A washer has none."""
    hosts: frozenset[int]
    """What it sits on, passes through or runs on. These come first."""


def loose_agents(model: IntermediateModel, contacts: Contacts, settings: Settings) -> dict[int, LooseAgent]:
    def fastens(feature: AssemblyFeature) -> bool:
        return not set(re.split("[^a-z]+", feature.port.lower())).isdisjoint(settings.fastener_ports)

    seats: dict[int, tuple[AssemblyFeature, int]] = {}
    for association in model.associations:
        for side, feature in enumerate(() if association.is_agent else association.mate.features):
            if feature.gender == "male" and fastens(feature) and feature.labels == (Label.AXIS, Label.COPLANAR):
                seats.setdefault(association.ends[side], (feature, association.ends[1 - side]))
    agents = {}
    for instance, (feature, host) in seats.items():
        placed, features = model.instances[instance], model.instances[instance].part.features.values()
        if not all(map(fastens, features)):  # a bracket with a stud on it is no fastener
            continue
        face = next(e for e in feature.entities if e.label == Label.COPLANAR).carried(Frame.of(placed.pose))
        line = next(e for e in feature.entities if e.label == Label.AXIS).carried(Frame.of(placed.pose))
        seat = Frame.along(line.at + face.direction * ((face.at - line.at) @ face.direction), -face.direction).pose
        is_washer = any(other.gender == "female" and Label.COPLANAR in other.labels for other in features)
        diameter = None if is_washer else _diameter(feature, contacts, instance)
        agents[instance] = LooseAgent(seat, diameter, frozenset({host}))
    return {instance: _with_hosts(instance, agents, contacts) for instance in agents}


def _diameter(feature: AssemblyFeature, contacts: Contacts, instance: int) -> float | None:
    if isinstance(diameter := feature.size.get("diameter"), int | float):
        return diameter
    cylinders = contacts.surfaces(instance).cylinders
    holes = [cylinder for cylinder in cylinders if cylinder.is_hole]
    longest = max(cylinders, key=lambda cylinder: cylinder.length, default=None)
    return longest and 2 * (max(holes, key=lambda hole: hole.length).radius if holes else longest.radius)


def _with_hosts(instance: int, agents: dict[int, LooseAgent], contacts: Contacts) -> LooseAgent:
    """A bolt follows the parts it passes through, and a nut or its washer follows the shaft it goes on."""
    agent, hosts = agents[instance], set()
    for other in contacts.neighbours[instance]:
        for contact in contacts.between(instance, other):
            if contact.kind != "sleeve":
                continue
            is_facing = other in agents and np.dot(agents[other].seat[:3, 2], agent.seat[:3, 2]) < 0
            if other not in agents or (contact.is_outside and is_facing):
                hosts.add(other)
    return agent._replace(hosts=agent.hosts | hosts)
