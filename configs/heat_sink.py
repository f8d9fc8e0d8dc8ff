"""A rough model of a finned heat sink, for heat-sink.toml. It speaks the json protocol."""

import json
import math
import sys

SIDE = 0.08  # of the square base, in m
BASE_THICKNESS = 0.004  # m
TEMPERATURE_RISE = 50.0  # K
FAN_MASS = 0.09  # kg
CONDUCTIVITY = {"aluminium": 205.0, "copper": 390.0}  # W/(m K)
DENSITY = {"aluminium": 2700.0, "copper": 8960.0}  # kg/m^3


def evaluate(height: float, thickness: float, fins: int, metal: str, fan: bool) -> dict[str, float]:
    height, thickness = height / 1000, thickness / 1000
    gap = (SIDE - fins * thickness) / (fins - 1)

    # Air gives less cooling as the gaps narrow, and a fan pushes it through narrower ones.
    open_transfer, choking_gap = (45.0, 0.002) if fan else (9.0, 0.006)
    transfer = open_transfer * math.tanh(max(gap, 1e-5) / choking_gap) ** 2
    reach = height * math.sqrt(2 * transfer / (CONDUCTIVITY[metal] * thickness))
    efficiency = math.tanh(reach) / reach

    area = 2 * fins * height * SIDE
    volume = SIDE * (SIDE * BASE_THICKNESS + fins * height * thickness)
    return {
        "mass": 1000 * (DENSITY[metal] * volume + (FAN_MASS if fan else 0)),
        "power": transfer * efficiency * area * TEMPERATURE_RISE,
        "gap": 1000 * gap,
    }


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(evaluate(**json.loads(line))), flush=True)
