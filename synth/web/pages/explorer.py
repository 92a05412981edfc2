"""The model in the browser. It reads the result's own files there, so that no click on it waits for the server."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

# Importing these two puts NiceGUI's own ECharts and three.js in the page's import map.
import nicegui.elements.echart
import nicegui.elements.scene  # noqa: F401
from nicegui import ui


class Explorer(ui.element, component="../static/explorer.js"):
    def __init__(self, files: Mapping[str, str]) -> None:
        super().__init__()
        self.props.update(
            iam=files["iam.json"],
            glb=files.get("assembly.glb") or files["diagnosis.glb"],
            plan=files.get("plan/plan.json"),
        )

    def point_at(self, paths: Sequence[str]) -> None:
        self.run_method("pointAt", list(paths))
