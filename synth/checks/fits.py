"""The fit of each connection whose features declare one, and whether it suits the connection."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from synth.assembly.model import Association, IntermediateModel
from synth.findings import Code, Finding
from synth.parts.features import InvalidFeature
from synth.parts.library.fits import fitted_size
from synth.parts.library.tolerances import is_hole_class, iso_fit


def check_fits(model: IntermediateModel) -> tuple[list[dict[str, Any]], list[Finding]]:
    """One record for the report for each such connection. Overlaps themselves are the interference check's."""
    fits: list[dict[str, Any]] = []
    findings: list[Finding] = []
    for association in model.associations:
        if not any(feature.fit or feature.overlap for feature in association.mate.features):
            continue
        names = model.names(association)
        subject = " and ".join(f"{name} ({own})" for name, own in zip(names, association.features, strict=True))
        try:
            fit = _declared(association) | _toleranced(association)
        except InvalidFeature as error:
            findings.append(Finding(Code.FIT_MISMATCH, f"{subject}: {error}", names))
            continue
        if fit:
            fits.append({"components": list(names), "features": list(association.features), **fit})
        findings.extend(_misfits(association, fit, subject, names))
    return fits, findings


def _declared(association: Association) -> dict[str, Any]:
    for feature in association.mate.features:
        if overlap := feature.overlap:
            kind = "interference" if overlap.kind == "press" else "thread"
            allowed = {"overlap": overlap.kind, "overlap_depth": round(overlap.depth, 6)}
            return {"size": feature.size.get("diameter"), "fit": overlap.kind, "kind": kind, **allowed}
    return {}


def _toleranced(association: Association) -> dict[str, Any]:
    first, second = association.mate.features
    if not (first.fit and second.fit):
        return {}
    if is_hole_class(first.fit) and is_hole_class(second.fit):
        return {}  # two holes in line: each fits whatever passes through them, not the other
    shaft, hole = sorted((first.fit, second.fit), key=is_hole_class)
    fit = iso_fit(size := fitted_size(first), hole, shaft)
    return {"size": size, "fit": f"{hole}/{shaft}", "kind": fit.kind, **fit._asdict()}


def _misfits(association: Association, fit: dict[str, Any], subject: str, names: tuple[str, str]) -> Iterator[Finding]:
    moves = association.connection.limits or association.connection.follows
    kind, stated = fit.get("kind"), f"{subject} have the fit {fit.get('fit')}"
    if moves and kind == "interference":
        cure = "Choose a clearance fit such as H7/g6, or remove the limits."
        yield Finding(Code.LOCKED_JOINT, f"{stated}, which always grips, so their joint cannot move. {cure}", names)
    elif moves and kind == "transition":
        message = f"{stated}, which may grip by {-fit['min_clearance']:g} mm, though their joint must move."
        yield Finding(Code.FIT_MISMATCH, f"{message} Choose a clearance fit such as H7/g6.", names, "warning")
    if kind == "clearance" and fit.get("overlap") == "press":
        message = f"{stated}, which never grips, but are declared a press fit."
        yield Finding(Code.FIT_MISMATCH, f"{message} Choose a fit such as H7/p6, or drop the press fit.", names)
