"""dynesty's static sampler on one of the paper's models: nested.py MODEL CSV SEED SAMPLE SECONDS.

It prints null if it has not finished after SECONDS.
"""

import json
import os
import signal
import sys

import dynesty
import numpy as np
from scipy.special import gammainccinv

name, path, seed, sample, seconds = sys.argv[1:]
table = np.genfromtxt(path, delimiter=",", names=True)
y = table["y"]
IMPOSSIBLE = -1e300


def mrna_prior(u):
    return np.array([-2, -5, -5, -5, -2]) + np.array([3, 10, 10, 10, 7]) * u


def mrna_likelihood(logs):
    t0, kappa, beta, delta, sigma = 10.0**logs
    s = table["t"] - t0
    gap = abs(delta - beta)
    mean = -kappa * np.exp(-min(beta, delta) * s) * np.expm1(-gap * s) / gap
    value = -0.5 * np.sum(((y - mean) / sigma) ** 2) - len(y) * np.log(sigma * np.sqrt(2 * np.pi))
    return value if value > IMPOSSIBLE else -np.inf


def weibull_prior(u):
    return np.array([200 * u[0], 0.1 / gammainccinv(0.1, u[1]), 0.1 + 9.9 * u[2]])


def weibull_likelihood(parameters):
    a, b, c = parameters
    if a >= y.min():
        return -np.inf
    z = np.log((y - a) / b)
    value = np.sum(np.log(c / b) + (c - 1) * z - np.exp(c * z))
    return value if value > IMPOSSIBLE else -np.inf


def give_up(*_):
    print("null", flush=True)
    os._exit(0)


signal.signal(signal.SIGALRM, give_up)
signal.alarm(int(seconds))
likelihood, prior, dimension = {
    "mrna": (mrna_likelihood, mrna_prior, 5),
    "weibull": (weibull_likelihood, weibull_prior, 3),
}[name]
with np.errstate(all="ignore"):
    sampler = dynesty.NestedSampler(likelihood, prior, dimension, sample=sample, rstate=np.random.default_rng(int(seed)))
    sampler.run_nested(print_progress=False)
results = sampler.results
print(json.dumps({"mean": results.logz[-1], "error": results.logzerr[-1], "evaluations": int(results.ncall.sum())}))
