"""Prints algae.csv, the tutorial's simulated data."""

import math
import random

TOP = {"Clear": 1.2, "Mud": 0.8, "Reed": 1.0}  # each lake's fastest growth, per day
BEST_LIGHT = 300  # µmol of photons per m² and second
SIGMA = 0.12
LIGHTS = [25, 50, 100, 150, 200, 300, 400, 500]
LOST = ("Mud", 150, 2)  # the flask whose growth is left empty

random.seed(1)
print("lake,light,flask,growth")
for lake, top in TOP.items():
    for light in LIGHTS:
        for flask in (1, 2):
            growth = random.gauss(top * light / BEST_LIGHT * math.exp(1 - light / BEST_LIGHT), SIGMA)
            print(lake, light, flask, "" if (lake, light, flask) == LOST else f"{growth:.2f}", sep=",")
