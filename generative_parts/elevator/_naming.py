"""Descriptions for the parts list."""


def sized(title: str, *sizes: float) -> str:
    """With its main sizes, which tell it from the others of its family."""
    return f"{title}, " + " × ".join(f"{round(size, 1):g}" for size in sizes)
