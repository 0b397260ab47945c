"""What a lab's own script finds in each decay. Reads one JSON case a line, and prints one answer a line."""
import json
import shutil
import subprocess
import sys

import numpy as np
from scipy.optimize import curve_fit
from scipy.signal import find_peaks, savgol_filter


def peak_hz(x, rate):
    return np.abs(np.fft.rfft(x - x.mean(), 8 * len(x))).argmax() * rate / (8 * len(x))


def fitted_decrement(x, rate):
    t, turn = np.arange(len(x)) / rate, 2 * np.pi * peak_hz(x, rate)
    model = lambda t, a, b, s, w, c: np.exp(-s * t) * (a * np.cos(w * t) + b * np.sin(w * t)) + c
    fit, _ = curve_fit(model, t, x, [x[0] - x.mean(), np.ptp(x) / 9, 0.03 * turn, turn, x.mean()], maxfev=9999)
    return 2 * np.pi * fit[2] / abs(fit[3])


def harminv_decrement(x, rate):
    if not shutil.which("harminv"):
        return None
    near = peak_hz(x, rate)
    command = ["harminv", "-t", str(1 / rate), "-E", "1e9", "-Q", "0", f"{near / 2}-{2 * near}"]
    out = subprocess.run(command, input="\n".join(map(str, x - x.mean())), capture_output=True, text=True).stdout
    modes = [[float(cell) for cell in line.split(",")] for line in out.splitlines()[1:]]
    modes = [mode for mode in modes if near / 2 < mode[0] < 2 * near and mode[1] > 0]
    if not modes:
        return None
    frequency, decay = max(modes, key=lambda mode: mode[3] ** 2 / mode[1])[:2]
    return decay / frequency


def picked_curve(x, rate):
    """Amplitude and ψ from the ranges between smoothed peaks, which needs no centre."""
    smooth = savgol_filter(x, int(rate / peak_hz(x, rate) / 4) | 1, 2)
    turns = np.sort(np.concatenate([find_peaks(side * smooth, prominence=0.05 * np.ptp(x))[0] for side in (1, -1)]))
    ranges = np.abs(np.diff(smooth[turns]))
    return list(zip(np.sqrt(ranges[:-1] * ranges[1:]) / 2, 4 * np.log(ranges[:-1] / ranges[1:])))


for line in sys.stdin:
    case = json.loads(line)
    x, rate = np.array(case["values"]), case["rateHz"]
    answer = {"fitted": fitted_decrement(x, rate)}
    if case["kind"] == "viscous":
        answer["harminv"] = harminv_decrement(x, rate)
    else:
        answer["picked"] = picked_curve(x, rate)
    print(json.dumps(answer))
