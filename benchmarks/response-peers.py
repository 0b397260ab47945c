"""SciPy's H1, and a least-squares fit that is told the modes and starts from them. One JSON case a line, in and out."""
import json
import sys
import time

import numpy as np
from scipy import optimize, signal


def h1(case, force, response):
    rate = case["rateHz"]
    if "hitsAt" in case:
        # Told where the hits are: one segment each, with no window, since they ring down.
        length = min(np.diff(case["hitsAt"] + [len(force)]))
        force, response = (np.concatenate([x[at : at + length] for at in case["hitsAt"]]) for x in (force, response))
        options = dict(window="boxcar", nperseg=length, noverlap=0, detrend=False)
    else:
        options = dict(nperseg=len(force) // 4, noverlap=3 * len(force) // 16)
    hertz, cross = signal.csd(force, response, rate, **options)
    power = signal.welch(force, rate, **options)[1]
    coherence = abs(cross) ** 2 / (power * signal.welch(response, rate, **options)[1])
    return hertz, cross / power, power, coherence


def fit(case, force, response):
    hertz, measured, power, _ = h1(case, force, response)
    low, high = case["bandHz"]
    used = (hertz >= low) & (hertz <= high)
    hertz, measured, weight = hertz[used], measured[used], np.sqrt(power[used] / power[used].max())
    told = np.array([[m["frequencyHz"], m["dampingRatio"], m["stiffnessNPerM"]] for m in case["modes"]])
    motion = (2j * np.pi * hertz) ** case["derivative"]
    weight /= abs(measured).max()

    def residuals(shares):
        natural, damping, stiffness = (told * shares.reshape(-1, 3)).T[:, :, None]
        ratio = hertz / natural
        error = weight * (motion * (1 / (stiffness * (1 - ratio**2 + 2j * damping * ratio))).sum(0) - measured)
        return np.concatenate([error.real, error.imag])

    return told * optimize.least_squares(residuals, np.ones(told.size)).x.reshape(-1, 3)


for line in sys.stdin:
    case = json.loads(line)
    if "path" in case:
        _, force, response = np.loadtxt(case["path"], delimiter=",", skiprows=1, unpack=True)
    else:
        force, response = np.array(case["force"]), np.array(case["response"])
    started = time.process_time()
    modes = fit(case, force, response)
    print(json.dumps({"modes": abs(modes).tolist(), "ms": 1000 * (time.process_time() - started)}))
