"""A simulated shift of a call centre, for call-centre.toml. It speaks the json protocol."""

import heapq
import json
import os
import random
import sys
from pathlib import Path

SHIFT = 4 * 3600  # s
CALLS_AN_HOUR = 150
ANSWER_WITHIN = 20  # s


def simulate(seed: int, agents: int, training: float, self_service: float) -> dict[str, float]:
    """One shift. Callers come at random, and wait for the first agent who is free."""
    draw = random.Random(seed)
    rate = CALLS_AN_HOUR / 3600 * (1 - self_service)
    # Training shortens a call. A menu takes the easy calls, and leaves the longer ones.
    duration = (180 + 120 * 0.8**training) * (1 + 0.4 * self_service)
    free_at, waits, now = [0.0] * agents, [], 0.0
    while (now := now + draw.expovariate(rate)) < SHIFT:
        start = max(now, free_at[0])
        heapq.heapreplace(free_at, start + draw.expovariate(1 / duration))
        waits.append(start - now)
    return {
        "wait": sum(waits) / len(waits),
        "service": sum(wait <= ANSWER_WITHIN for wait in waits) / len(waits),
    }


if __name__ == "__main__":
    seed_file = Path(os.environ["NDLU_SEED_FILE"])
    for line in sys.stdin:
        # The file has a new seed for each request.
        results = simulate(int(seed_file.read_text()), **json.loads(line))
        print(json.dumps(results), flush=True)
