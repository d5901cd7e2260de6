"""Pictures. Importing this package needs matplotlib, and says so if it is missing."""

from importlib.util import find_spec

from wcplace.model.errors import InputError

if find_spec("matplotlib") is None:
    raise InputError(
        'pictures need matplotlib. Install wcplace with its extra: pip install ".[plot]" '
        "in the checkout, or pip install matplotlib."
    )
