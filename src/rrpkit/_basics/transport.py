"""The transportation problem, in whole numbers of any size."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray


def cheapest_transport(
    costs: NDArray[Any], supplies: Iterable[int], demands: Iterable[int]
) -> dict[tuple[int, int], int]:
    """Return how much each source sends to each sink. Supplies and demands have the same sum.

    Each source in turn, from the last, sends along shortest paths, as much as a path can take.
    Every sink has a potential, such that a source only ever sends where cost less potential is
    least. That makes the result the cheapest.
    """
    network = _Network(costs, demands)
    for source, supply in reversed(list(enumerate(supplies))):
        while supply:
            supply -= network.send(source, supply)
    return {(i, j): units for j, it in enumerate(network.senders) for i, units in it.items()}


class _Network:
    def __init__(self, costs: NDArray[Any], demands: Iterable[int]) -> None:
        self._costs = costs
        self._potentials = costs.min(axis=0)
        self._lacking = np.array(list(demands))
        self._beyond_reach = 8 * (int(abs(costs).max()) + 1) * len(self._lacking)
        self.senders: list[dict[int, int]] = [{} for _ in self._lacking]
        """For each sink, the units that it gets from each source."""

    def send(self, source: int, most: int) -> int:
        """Send to the nearest sink that lacks units, and return how many were sent."""
        sink, sender_of, freed_at = self._shortest_path(source)
        gains, losses = [(int(sender_of[sink]), sink)], []
        while (sender := gains[-1][0]) != source:
            losses.append((sender, freed_at[sender]))
            gains.append((int(sender_of[freed_at[sender]]), freed_at[sender]))
        units = min(most, int(self._lacking[sink]), *(self.senders[j][i] for i, j in losses))
        self._lacking[sink] -= units
        for i, j in gains:
            self.senders[j][i] = self.senders[j].get(i, 0) + units
        for i, j in losses:
            self.senders[j][i] -= units
            if not self.senders[j][i]:
                del self.senders[j][i]
        return units

    def _shortest_path(self, source: int) -> tuple[int, NDArray[Any], dict[int, int]]:
        """Run Dijkstra's search. A full sink frees its senders to send elsewhere."""
        distances = self._costs[source] - self._potentials
        sender_of = np.full(len(distances), source)
        is_open = np.ones(len(distances), dtype=bool)
        freed_at = {source: -1}
        settled: dict[int, Any] = {}
        while True:
            nearest = distances.min()
            sinks = np.flatnonzero(distances == nearest)
            if len(lacking := sinks[self._lacking[sinks] > 0]):
                break
            is_open[sinks], distances[sinks] = False, self._beyond_reach
            settled |= dict.fromkeys(sinks.tolist(), nearest)
            freed = {i: j for j in sinks.tolist() for i in self.senders[j] if i not in freed_at}
            if freed:
                freed_at |= freed
                senders = np.array(list(freed))
                onward = self._costs[senders] - self._potentials
                onward -= onward[range(len(freed)), list(freed.values()), None] - nearest
                least = onward.min(axis=0)
                nearer = np.flatnonzero((least < distances) & is_open)
                distances[nearer] = least[nearer]
                sender_of[nearer] = senders[onward[:, nearer].argmin(axis=0)]
        for sink, distance in settled.items():
            self._potentials[sink] -= nearest - distance
        return int(lacking[-1]), sender_of, freed_at
