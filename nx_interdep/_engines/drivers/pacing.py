"""How much work a model's own bounds get, beside the proof."""

from __future__ import annotations

import math
import time
from contextlib import suppress
from typing import NamedTuple

from nx_interdep._engines.drivers.problem import Bounds

# A proof this short ends before anyone would look at a bound.
SHORT_PROOF = 10_000_000
# A bound's share grows with the proof's work up to about here, so that it does not hold up a quick
# proof. It is generous at first, since the early gains are the large ones.
LONG_PROOF = 700_000_000
# That suits a limit of up to the first of these seconds. With more, a bound can wait in proportion.
_HURRIED, _UNHURRIED = 10, 60
_HEAD_START = 3
_ERRAND_WORK, _ERRAND_SECONDS = 40_000_000, 0.15
_EARLY_WORK, _EARLY_SHARE = 1_500_000_000, 2.0
_CLOSING_SHARE, _GAINING_SHARE, _STALLED_SHARE = 1.0, 0.1, 0.03
# It has stalled once doubling its work raises it by less than this share of the scale.
_GAIN = 0.01
_NEAR = 0.8  # of the best value


class Leisure(NamedTuple):
    """Work that matters only if no proof comes may wait so many `times` as long."""

    times: float

    @classmethod
    def within(cls, limit: float) -> Leisure:
        return cls(min(max(limit, _HURRIED), _UNHURRIED) / _HURRIED)

    def doubt(self, proving: int) -> float:
        """Return a share that rises to 1 as a proof takes so long that it may never come."""
        return min(1.0, proving / (LONG_PROOF * self.times))

    def urgency(self, proving: int) -> float:
        """Return the same for annealing, which speeds the proof too, and so has a head start."""
        return min(1.0, self.doubt(proving) + _HEAD_START / self.times)


class PacedBound:
    """A bound, and what it has earned.

    It can prove values up to its `reach`. For those it need not gain, if it leads and is near.
    """

    def __init__(self, bounds: Bounds, leisure: Leisure, reach: float = -math.inf) -> None:
        self._bounds, self._leisure, self._reach, self._ended = bounds, leisure, reach, False
        self.value, self.work = -math.inf, 0
        self._gain, self._gaining = math.inf, True
        self._checked_at, self._checked_value = SHORT_PROOF, -math.inf

    def is_due(self, proving: int, lower: float, best: float) -> bool:
        closes = best <= self._reach
        if closes and self.value >= max(lower, _NEAR * best):
            most = _EARLY_WORK + _CLOSING_SHARE * proving
        elif self._gaining and (self._gain == math.inf or self.value + 2 * self._gain >= lower):
            most = _EARLY_WORK + _GAINING_SHARE * proving
        else:
            most = _STALLED_SHARE * proving
        long = LONG_PROOF * (1 if closes else self._leisure.times)
        earned = min((proving / long) ** 2, _EARLY_SHARE) * proving
        return not self._ended and self.work + SHORT_PROOF < min(earned, most)

    def advance(self, scale: float, workers: int = 1) -> None:
        """Take one step, for which all the `workers` wait."""
        work, value = next(self._bounds, (None, self.value))
        self._ended = work is None
        self.value, self.work = max(self.value, value), self.work + (work or 0) * workers
        if self.work > 2 * self._checked_at:
            self._gain = self.value - self._checked_value
            self._gaining = self._gain > _GAIN * scale
            self._checked_at, self._checked_value = self.work, self.value

    def run_errand(self, scale: float) -> None:
        """Take enough steps to be worth a thread."""
        stop, deadline = self.work + _ERRAND_WORK, time.monotonic() + _ERRAND_SECONDS
        while not self._ended and self.work < stop and time.monotonic() < deadline:
            self.advance(scale)

    def close(self) -> None:
        with suppress(ValueError):  # An errand that outlasts an interrupt lets go of it instead.
            self._bounds.close()
