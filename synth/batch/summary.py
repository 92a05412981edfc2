"""The morning summary of a batch, which leads with what needs a person."""

from __future__ import annotations

import json
from collections import Counter
from dataclasses import asdict, dataclass
from datetime import datetime
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined

from synth.desk import Handled, engine_version
from synth.export.folder import scratch_folder
from synth.findings import Finding, Status, verdict
from synth.intake.order import SUMMARY_FILES


@dataclass(frozen=True)
class Summary:
    orders: tuple[Handled, ...]
    stopped: tuple[Finding, ...]  # why the run ended early
    started_at: datetime
    seconds: float
    fingerprint: str

    @property
    def exit_status(self) -> int:
        return max(status.exit_status for status in (verdict(self.stopped), *(order.status for order in self.orders)))

    @property
    def attention(self) -> list[Handled]:
        """The worst first. Orders that an early end left untouched are explained by `stopped` instead."""
        needy = (order for order in self.orders if order.note or any(f.is_error for f in order.findings))
        return sorted(needy, key=lambda order: (-order.status.exit_status, order.id or ""))

    @property
    def counts(self) -> dict[str, int]:
        counted = Counter(order.status for order in self.orders)
        return {status.value: counted[status] for status in Status}

    @property
    def actions(self) -> dict[str, int]:
        return dict(Counter(order.action for order in self.orders))

    def as_dict(self) -> dict[str, Any]:
        return {
            "format": 1,
            "stopped": [finding.message for finding in self.stopped],
            "attention": [_item(order) for order in self.attention],
            "counts": self.counts,
            "actions": self.actions,
            "started_at": self.started_at.isoformat(timespec="seconds"),
            "seconds": round(self.seconds, 1),
            "fingerprint": self.fingerprint,
            "engine": engine_version(),
            "orders": [_item(order) for order in sorted(self.orders, key=lambda order: order.id or "")],
        }

    def write(self, out: Path) -> Path:
        """Write both files, each whole or not at all, and return the page."""
        data = self.as_dict()
        pages = Environment(loader=PackageLoader("synth.batch", "."), autoescape=True, undefined=StrictUndefined)
        page = pages.get_template("summary.html").render(data, started=self.started_at.astimezone(), quote=quote)
        texts = (json.dumps(data, indent=1, ensure_ascii=False) + "\n", page)
        with scratch_folder(out) as scratch:
            for name, text in zip(SUMMARY_FILES, texts, strict=True):
                (scratch / name).write_text(text, encoding="utf-8", errors="replace")
                (scratch / name).replace(out / name)
        return out / SUMMARY_FILES[1]


def _item(order: Handled) -> dict[str, Any]:
    return asdict(order) | {"folder": order.folder.name if order.folder else None}
