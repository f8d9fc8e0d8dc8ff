"""A ribbed plate. Each line of input is a design, and each line of output its results.

A model that draws random numbers should read its seed, for each line, from the file that the
environment variable NDLU_SEED_FILE names.
"""

import json
import math
import sys

# Density, stiffness and price, the last two relative to steel's.
MATERIALS = {"steel": (7.8, 1.0, 1.0), "aluminium": (2.7, 0.33, 0.7)}


def evaluate(thickness: float, ribs: int, material: str) -> dict[str, float]:
    density, modulus, price = MATERIALS[material]
    volume = thickness * (1 + 0.15 * ribs)
    return {
        "cost": 2 * price * volume + 1.5 * ribs,
        "stiffness": modulus * thickness**3 * math.sqrt(1 + ribs) / 100,
        "mass": density * volume,
        "volume": volume,
    }


if __name__ == "__main__":
    for line in sys.stdin:
        # Without the flush, the reply would wait in a buffer and the run with it.
        print(json.dumps(evaluate(**json.loads(line))), flush=True)
