"""Everything that is known of a model before any order of work is chosen."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from synth.assembly.model import IntermediateModel
from synth.geometry.boxes import enclosing
from synth.geometry.frames import Array
from synth.planning.agents import loose_agents
from synth.planning.clearance import Clearance
from synth.planning.contacts import Contacts
from synth.planning.sets import Bits, members_of
from synth.planning.settings import Settings
from synth.planning.tools import Tools


class Site:
    def __init__(self, model: IntermediateModel, settings: Settings) -> None:
        self.model, self.settings = model, settings
        self.tools = Tools(settings, model.instances[0].part)
        self.clearance = Clearance(model, self.tools.solids)
        self.contacts = Contacts(model, self.clearance.boxes)
        self.agents = loose_agents(model, self.contacts, settings)
        self.poses = self.clearance.scene.poses[: len(model.instances)]
        self.masses = np.array([instance.part.mass for instance in model.instances])
        centroids = np.array([instance.part.solid.centroid for instance in model.instances])
        self.centres = np.einsum("nij,nj->ni", self.poses[:, :3, :3], centroids) + self.poses[:, :3, 3]

    def mass(self, instances: Sequence[int]) -> float:
        return float(self.masses[list(instances)].sum())

    def centre(self, instances: Sequence[int]) -> Array:
        masses = self.masses[list(instances)]
        return masses @ self.centres[list(instances)] / masses.sum()

    def names(self, instances: Bits) -> list[str]:
        return [self.model.instances[instance].name for instance in members_of(instances)]

    def box(self, instances: Sequence[int]) -> Array:
        return enclosing(self.clearance.boxes[list(instances)])
