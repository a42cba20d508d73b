"""dynesty's defaults on a generated problem: nested.py SEED SECONDS, with the problem as JSON on standard input.

It prints the log evidence and each mode's weight, or null if it has not finished after SECONDS.
"""

import json
import os
import signal
import sys

import dynesty
import numpy as np
from scipy.special import ndtri, softmax

seed, seconds = map(int, sys.argv[1:])
problem = json.load(sys.stdin)
chances = np.array(problem["chances"])
center, long, thin, width, long_width, thin_width, bend, degrees, log_peak, pattern = (
    np.array([mode[key] for mode in problem["modes"]])
    for key in "center long thin width longWidth thinWidth bend degrees logPeak pattern".split()
)
dimension = center.shape[1]
is_heavy = degrees > 0
has_heavy = is_heavy.any()
digits = 2 ** np.arange(len(chances))


def prior(u):
    """The standard coordinates, then a uniform number for each flag. dynesty works in the cube, so units are moot."""
    real = u[:dimension]
    return np.concatenate([2 * real - 1 if problem["prior"] == "box" else ndtri(real), u[dimension:]])


def log_terms(point):
    offset = point[:dimension] - center
    on_long = (offset * long).sum(1)
    on_thin = (offset * thin).sum(1)
    u = on_long / long_width
    v = on_thin / thin_width - bend * u * u
    fall = np.maximum(0, (offset * offset).sum(1) - on_long**2 - on_thin**2) / width**2 + u * u + v * v
    if has_heavy:
        fall = np.where(is_heavy, (degrees + dimension) * np.log1p(fall / np.maximum(degrees, 1)), fall)
    terms = log_peak - fall / 2
    if len(chances):
        terms[pattern != digits @ (point[dimension:] < chances)] = -np.inf
    return terms


def give_up(*_):
    print("null", flush=True)
    os._exit(0)


signal.signal(signal.SIGALRM, give_up)
signal.alarm(seconds)
sampler = dynesty.NestedSampler(
    lambda point: np.logaddexp.reduce(log_terms(point)),
    prior,
    dimension + len(chances),
    rstate=np.random.default_rng(seed),
)
sampler.run_nested(print_progress=False)
signal.alarm(0)
results = sampler.results
weights = results.importance_weights() @ np.array([softmax(log_terms(point)) for point in results.samples])
print(
    json.dumps(
        {
            "mean": results.logz[-1],
            "error": results.logzerr[-1],
            "weights": weights.tolist(),
            "evaluations": int(results.ncall.sum()),
        }
    )
)
