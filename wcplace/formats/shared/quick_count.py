"""A lower bound on the lightpaths in a YAML or JSON demands file, found without parsing it."""

import re
from collections import Counter

_SECTION = re.compile(r"""(?:lightpaths|demands)["']? *:""")
_TOPOLOGY_KEYS = ("nodes", "links", "edges")
_COUNT = re.compile(r"""count["']? *: *(\d{1,9})\s*[,}\n]""")
_ZERO = re.compile(r""": *["']?[0.]+(?:[eE][+-]?\d+)?["']? *[,}\n#]""")
_SHORTEST_DEMAND = len("[a,b],")


def fewest_lightpaths(text: str, limit: int) -> int:
    """Counts entries by their punctuation and keys. It is 0 where that would tell nothing."""
    if len(text) < limit * _SHORTEST_DEMAND:
        return 0  # Parsing is then quick enough, and stops at the first count that is too high.
    if any(key in text for key in _TOPOLOGY_KEYS) or "<<" in text:
        return 0
    if "#" in text:
        text = re.sub(r"#.*", "", text)
    section = _SECTION.search(text[:10_000])
    text = text[section.end() :] if section else text
    if ":" not in text:
        return max(text.count("- ["), text.count("], [") + text.count("],[") + text.count("],\n"))
    entries = max(text.count(f"{key}{end}") for key in ("source", "path") for end in (":", '":'))
    extra = 0
    if "count" in text:
        if re.search(r"volume|traffic|bandwidth", text[:10_000]):
            return 0
        extra = sum((int(n) - 1) * times for n, times in Counter(_COUNT.findall(text)).items())
    has_other_values = text.count(":") > 2 * entries or "path" in text
    return entries + extra - (len(_ZERO.findall(text)) if has_other_values else 0)
