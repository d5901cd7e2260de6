"""What a file is given as, and the options that say how to read it."""

from typing import Literal

from wcplace.model.options import option

Role = Literal["topology", "demands", "keep"]


def role_option(role: Role, name: str, value: object = None) -> str:
    """``--topology-sheet`` on the command line; in Python, the ``sheet`` of ``read_topology``."""
    full = option(f"{role}_{name}", value)
    return full if full.startswith("--") or role == "keep" else option(name, value)
