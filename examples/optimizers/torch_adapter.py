"""PyTorch's symbolic integers, for:

    enumo audit --domain examples/python_ints.smt2 --ranges -- python torch_adapter.py
"""

import importlib.util
import re
import sys
import types

import sympy as s

# These functions are plain Python. Empty packages stand in for their parents, which would load the native library.
ROOT = importlib.util.find_spec("torch").submodule_search_locations[0]
for package, path in {"torch": ROOT, "torch.utils": f"{ROOT}/utils"}.items():
    sys.modules[package] = types.ModuleType(package)
    sys.modules[package].__path__ = [path]
from torch.utils._sympy.functions import FloorDiv, Max, Min, PythonMod

OPERATORS = {"add": s.Add, "mul": s.Mul, "fdiv": FloorDiv, "fmod": PythonMod, "min": Min, "max": Max}
NAMES = {kind: name for name, kind in OPERATORS.items()}


def symbol(token):
    """PyTorch's functions ask only for the sign of a symbol."""
    name, low, high = re.fullmatch(r"(\w+)(?::(-?\d+)?\.\.(-?\d+)?)?", token).groups()
    signs = {
        "positive": low and int(low) > 0, "nonnegative": low and int(low) >= 0,
        "negative": high and int(high) < 0, "nonpositive": high and int(high) <= 0,
    }
    return s.Symbol(name, integer=True, **{sign: True for sign, holds in signs.items() if holds})


def read(tokens):
    """Gives the expression, and the Python that builds it. Raises KeyError for an operator that is not here."""
    token = tokens.pop(0)
    if token != "(":
        leaf = s.Integer(token) if re.match(r"-?\d", token) else symbol(token)
        return leaf, s.srepr(leaf) if leaf.is_Symbol else token
    name, args = tokens.pop(0), []
    operator = OPERATORS["add" if name == "sub" else name]
    while tokens[0] != ")":
        args.append(read(tokens))
    tokens.pop(0)
    (a, a_text), (b, b_text) = args
    if name == "sub":
        return a - b, f"({a_text} - {b_text})"
    return operator(a, b), f"{operator.__name__}({a_text}, {b_text})"


def write(node):
    if node.is_Symbol or node.is_Integer:
        return str(node)
    if node.is_Pow and node.exp.is_Integer and node.exp > 1:
        name, args = "mul", [node.base] * int(node.exp)
    else:
        name, args = NAMES[type(node)], node.args
    text = write(args[0])
    for arg in args[1:]:
        text = f"({name} {text} {write(arg)})"
    return text


for line in sys.stdin:
    try:
        result, code = read(re.findall(r"[()]|[^\s()]+", line))
        print(write(result), code, result, sep="\t", flush=True)
    # The term or its result has an operator that we do not map, or it divides by 0.
    except (KeyError, ZeroDivisionError):
        print(flush=True)
