"""The keys and column headers of an inventory."""

import re

from wcplace.formats.shared.vocabulary import meaning, normal

_SPELLINGS = {
    "wavelength": "wavelength wavelengths channel channels ch lambda lambdas λ wl slot slots "
    "channelnumber wavelengthnumber",
    "frequency": "frequency frequencies freq thz ghz frequencythz frequencyghz freqthz nm "
    "wavelengthnm centerfrequency centrefrequency",
    "fibre": "fibre fibres fiber fibers",
    "path": "link",
    "via": "via through",
    "id": "lightpath name label circuit",
    "hop": "hop",
    "regenerated": "regenerated regeneratedat",
    "protects": "protects",
    "one_way": "oneway",
    "remark": "converted kept",
}
_MEANING = {word: field for field, words in _SPELLINGS.items() for word in words.split()}
_FIELDS = {*_SPELLINGS, "source", "target"}


def inventory_field(key: str) -> str | None:
    field = _MEANING.get(normal(key)) or meaning(key)
    if field == "wavelength" and re.search(r"(?i)[(\[]\s*([tg]hz|nm)", key):
        return "frequency"
    return field if field in _FIELDS else None


def is_inventory_header(cells: list[str], strict: bool) -> bool:
    """Whether a row names a route and a wavelength. Behind a #, it must have no other words."""
    fields = {inventory_field(cell) for cell in cells[:100] if cell.strip()}
    route = "path" in fields or {"source", "target"} <= fields
    return route and bool(fields & {"wavelength", "frequency"}) and not (strict and None in fields)
