"""The kinds of picture that can be written. Knowing them needs no matplotlib."""

import os

from wcplace.model.errors import InputError

PICTURES = ("svg", "png", "pdf")


def picture_format(path: str, others: tuple[str, ...] = ()) -> str:
    suffix = os.path.splitext(path)[1][1:].lower()
    if suffix not in PICTURES + others:
        endings = ", ".join(f".{ending}" for ending in PICTURES + others)
        raise InputError(f"unknown kind of picture. End the name in one of {endings}.", file=path)
    return suffix
