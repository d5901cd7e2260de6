"""The fewest wavelengths for given sites when routes are free, from above and from below."""

from collections.abc import Set
from dataclasses import replace
from random import Random

import numpy as np

from wcplace.model.clock import Progress
from wcplace.model.effort import Effort
from wcplace.model.plan import Reason
from wcplace.search.joint.check import JointCheck
from wcplace.search.joint.layout import Layout
from wcplace.search.joint.repair import JointRepairer

_SHARE_TO_BISECT = 1 / 3
"""Of an attempt. Palettes with room to spare show it sooner, and a plan is held meanwhile."""
_ATTEMPTS_AT_FIRST, _ROUND_GROWTH = 4, 2
"""One wavelength fewer gets this many attempts' work, and after each failure so much more."""
_LEAST_WORK = 2e8
"""Enough to settle most small cases exactly in a single round."""


class WavelengthSearch:
    """Holds the layout with the fewest colours so far, and a lower bound with its reasons."""

    def __init__(
        self,
        repairer: JointRepairer,
        sites: Set[int],
        start: Layout,
        random: Random,
        progress: Progress,
    ) -> None:
        self._repairer = repairer
        self._sites = sites
        self._random = random
        self._progress = progress
        self._checks: dict[int, JointCheck] = {}
        self._kept_palette = repairer.arrays.choices.capacity.kept_palette
        self._refuted = 0
        self._reason: tuple[Reason, ...] = ()
        self.best = start

    @property
    def used(self) -> int:
        return max(int(self.best.colours.max()) + 1, self._kept_palette)

    @property
    def bound(self) -> int:
        return max(self._repairer.prices.bound, self._kept_palette, self._refuted + 1)

    @property
    def reasons(self) -> tuple[Reason, ...]:
        """Why one colour fewer than the bound will not do, unless it is below every routing's L."""
        return self._reason if self._refuted + 1 == self.bound else ()

    def run(self, effort: Effort) -> None:
        """Bisect with short attempts, which settle most cases; then work down one at a time."""
        low = palette = self.bound
        while low < self.used and effort.remains():
            self._progress(self.used, self.bound)
            check = self._check(palette)
            work = check.attempt_work * _SHARE_TO_BISECT
            result = check.attempt(self._sites, self._squeezed(), effort.part(work))
            if result.complete:
                self.best = result
            else:
                self._repairer.refine_prices(self.used, effort.part(work / 2))
                low = max(palette + 1, self.bound)
            palette = (low + self.used) // 2
        attempts = _ATTEMPTS_AT_FIRST
        while self.bound < self.used and effort.remains():
            self._progress(self.used, self.bound)
            check = self._check(self.used - 1)
            work = attempts * max(check.attempt_work, _LEAST_WORK / _ATTEMPTS_AT_FIRST)
            if not self._decide(self.used - 1, effort.part(work)):
                if self.bound < self.used - 1 and self._check(self.bound).can_refute:
                    self._decide(self.bound, effort.part(work))
                attempts *= _ROUND_GROWTH

    def _decide(self, palette: int, effort: Effort) -> bool:
        """Find a layout with this palette or refute it; tell whether either happened."""
        verdict = self._check(palette).decide(self._sites, self._squeezed(), effort)
        if not isinstance(verdict, list):
            self.best = verdict
        elif verdict:
            self._refuted, self._reason = palette, (verdict[0].reason,)
        return bool(verdict)

    def _check(self, palette: int) -> JointCheck:
        if palette not in self._checks:
            self._checks[palette] = JointCheck(self._repairer, palette, set(), self._random)
        return self._checks[palette]

    def _squeezed(self) -> Layout:
        """The best layout with its least used colours last, so that a smaller palette drops few."""
        layout = self.best.afresh()
        if not self._repairer.arrays.choices.capacity.interchangeable:
            return layout
        by_use = np.argsort(-np.bincount(layout.colours), kind="stable")
        return replace(layout, colours=np.argsort(by_use).astype(np.int32)[layout.colours])
