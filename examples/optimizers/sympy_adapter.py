"""SymPy's evaluation and expansion, for: enumo audit --domain real -- python sympy_adapter.py"""

import re
import sys

import sympy as s

OPERATORS = {
    "+": s.Add, "*": s.Mul, "pow": s.Pow, "fabs": s.Abs, "fmin": s.Min, "fmax": s.Max,
    **{name: getattr(s, name) for name in "exp log sin cos tan asin acos atan sinh cosh tanh".split()},
}
NAMES = {kind: name for name, kind in OPERATORS.items()}
SHORTHANDS = {"-": lambda a, b: a - b, "/": lambda a, b: a / b, "neg": lambda a: -a, "sqrt": s.sqrt}
CONSTANTS = {"PI": s.pi, "E": s.E}


def read(tokens):
    token = tokens.pop(0)
    if token != "(":
        return s.Rational(token) if re.match(r"-?\d", token) else CONSTANTS.get(token, s.Symbol(token, real=True))
    name, args = tokens.pop(0), []
    operator = {**OPERATORS, **SHORTHANDS}[name]
    while tokens[0] != ")":
        args.append(read(tokens))
    tokens.pop(0)
    return operator(*args)


def write(node):
    if node.is_Symbol or node.is_Rational:
        return str(node)
    if node in CONSTANTS.values():
        return "PI" if node == s.pi else "E"
    name, (first, *others) = NAMES[type(node)], node.args
    if len(others) > 1:
        others = [type(node)(*others, evaluate=False)]
    return f"({name} {' '.join(map(write, [first, *others]))})"


for line in sys.stdin:
    try:
        tokens = re.findall(r"[()]|[^\s()]+", line)
        result = s.expand(read(list(tokens)))
        with s.evaluate(False):
            given = read(tokens)
        print(write(result), s.sstr(given, order="none"), result, sep="\t", flush=True)
    # It has an operator that we do not map, or its value is no real number.
    except (KeyError, ValueError):
        print(flush=True)
