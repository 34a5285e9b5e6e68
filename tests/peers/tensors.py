"""Reads lines of [operator, arguments…] as JSON, and prints what NumPy makes of each, or null."""

import json
import sys

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


def windows(x, kernel, strides, padding, fill):
    if x.ndim != 4:
        raise ValueError
    if padding == 0:
        totals = [max(0, (-(-n // s) - 1) * s + k - n) for n, k, s in zip(x.shape[2:], kernel, strides)]
        x = np.pad(x, [(0, 0), (0, 0), *[(t // 2, t - t // 2) for t in totals]], constant_values=fill)
    return sliding_window_view(x, kernel, axis=(2, 3))[:, :, :: strides[0], :: strides[1]]


def conv2d(sh, sw, padding, activation, x, w):
    if w.ndim != 4 or x.shape[1:2] != w.shape[1:2]:
        raise ValueError
    y = np.einsum("nchwij,ocij->nohw", windows(x, w.shape[2:], (sh, sw), padding, 0), w)
    return np.maximum(y, 0) if activation == 2 else y


def pool(reduce):
    return lambda kh, kw, sh, sw, padding, x: reduce(windows(x, (kh, kw), (sh, sw), padding, np.nan), axis=(4, 5))


def matmul(*args):
    *activation, a, b = args
    if a.ndim != 2 or b.ndim != 2:
        raise ValueError
    return np.maximum(a @ b, 0) if activation == [2] else a @ b


def concat(axis, *args):
    *rank, a, b = args
    if rank and rank != [a.ndim]:
        raise ValueError
    return np.concatenate([a, b], axis)


OPERATORS = {
    "ewadd": lambda a, b: np.stack([a, b]).sum(0),
    "ewmul": lambda a, b: np.stack([a, b]).prod(0),
    "smul": np.multiply,
    "relu": lambda a: np.maximum(a, 0),
    "transpose": lambda a: a.transpose(1, 0),
    "matmul": matmul,
    "concat": concat,
    "conv2d": conv2d,
    "poolavg": pool(np.nanmean),
    "poolmax": pool(np.nanmax),
}

for line in open(sys.argv[1]):
    name, *args = json.loads(line)
    args = [np.array(a["cells"], float).reshape(a["shape"]) if isinstance(a, dict) else a for a in args]
    try:
        result = OPERATORS[name](*args)
        print(json.dumps({"shape": result.shape, "cells": result.ravel().tolist()}))
    except ValueError:
        print("null")
