import typer

from synth.store.migrations import draft

typer.run(draft)
