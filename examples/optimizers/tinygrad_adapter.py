"""tinygrad's UOp.simplify, for:

    enumo audit --domain examples/python_ints.smt2 --ranges -- python tinygrad_adapter.py
"""

import re
import sys

from tinygrad import dtypes
from tinygrad.uop.ops import Ops, UOp

OPERATORS = {
    "add": Ops.ADD, "mul": Ops.MUL, "fdiv": Ops.FLOORDIV, "fmod": Ops.FLOORMOD, "max": Ops.MAX,
    "lt": Ops.CMPLT, "ne": Ops.CMPNE, "where": Ops.WHERE,
}
NAMES = {op: name for name, op in OPERATORS.items()}


def leaf(token):
    if token in ("true", "false"):
        return UOp.const(dtypes.bool, token == "true")
    if re.match(r"-?\d", token):
        return UOp.const(dtypes.weakint, int(token))
    name, _, bounds = token.partition(":")
    if bounds == "Bool":
        return UOp.variable(token, False, True, dtypes.bool)
    # tinygrad wants both ends. These are so far away that no rule can make use of them.
    low, high = (bounds or "..").split("..")
    return UOp.variable(name, int(low or -2**200), int(high or 2**200))


def read(tokens):
    """Raises KeyError for an operator that tinygrad spells with others, such as min."""
    token = tokens.pop(0)
    if token != "(":
        return leaf(token)
    name, args = tokens.pop(0), []
    while tokens[0] != ")":
        args.append(read(tokens))
    tokens.pop(0)
    return args[0] - args[1] if name == "sub" else args[0].alu(OPERATORS[name], *args[1:])


def write(node):
    if node.op is Ops.CONST:
        return str(node.arg).lower()
    if node.op is Ops.DEFINE_VAR:
        return node.expr
    # Our operators are on integers, and tinygrad also has them on truth values.
    if node.src[-1].dtype == dtypes.bool:
        raise KeyError(node.op)
    return f"({NAMES[node.op]} {' '.join(map(write, node.src))})"


for line in sys.stdin:
    try:
        term = read(re.findall(r"[()]|[^\s()]+", line))
        result = term.simplify()
        print(write(result), term.render(simplify=False), result.render(simplify=False), sep="\t", flush=True)
    except (KeyError, ZeroDivisionError):
        print(flush=True)
