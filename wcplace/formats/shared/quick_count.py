"""A lower bound on the lightpaths in a YAML or JSON demands file, found without parsing it."""

import re
from collections import Counter

_SECTION = r"""(?:lightpaths|demands)["']? *:"""
_TOPOLOGY_KEYS = ("nodes", "links", "edges")
_COUNT = r"""[{,\n-] *+["']?count["']? *: *(\d{1,9}) *(?=[,}\n])"""
_ZERO = r""": *["']?[0.]+(?:[eE][+-]?\d+)?["']? *[,}\n#]"""
_WORTH_COUNTING = 1 / 20
"""Characters in the text for each lightpath of the limit. A shorter one parses in a moment."""


def fewest_lightpaths(text: str, limit: int) -> int:
    """Counts entries by their punctuation and keys. It is 0 where that would tell nothing."""
    if len(text) < limit * _WORTH_COUNTING:
        return 0
    if "#" in text:
        text = re.sub(r"#.*", "", text)
    if any(word in text for word in (*_TOPOLOGY_KEYS, "<<")):
        return 0
    section = re.search(_SECTION, text[:10_000])
    text = text[section.end() :] if section else text
    if ":" not in text:
        return max(text.count("- ["), sum(map(text.count, ("], [", "],[", "],\n"))))
    entries = max(
        sum(map(text.count, (f" {key}:", f"{{{key}:", f'"{key}":'))) for key in ("source", "path")
    )
    has_volumes = "volume" in text
    counts = Counter(re.findall(_COUNT, text) if "count" in text and not has_volumes else ())
    total = entries + sum((int(count) - 1) * times for count, times in counts.items())
    may_be_zero = total > limit and (text.count(":") > 2 * entries or "path" in text)
    return total - (len(re.findall(_ZERO, text)) if may_be_zero else 0)
