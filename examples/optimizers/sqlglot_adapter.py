"""sqlglot's simplifier, for: enumo audit --domain sql -- python sqlglot_adapter.py"""

import re
import sys

from sqlglot import exp
from sqlglot.optimizer.simplify import simplify

BINARY = {
    "+": exp.Add, "-": exp.Sub, "*": exp.Mul, "and": exp.And, "or": exp.Or, "=": exp.EQ, "<>": exp.NEQ,
    "<": exp.LT, "<=": exp.LTE, ">": exp.GT, ">=": exp.GTE, "not-distinct": exp.NullSafeEQ, "nullif": exp.Nullif,
}
UNARY = {"neg": exp.Neg, "not": exp.Not, "abs": exp.Abs}
NAMES = {kind: name for name, kind in {**BINARY, **UNARY}.items()}
CONSTANTS = {"null": exp.null, "true": exp.true, "false": exp.false}
OTHERS = {
    "is-null": lambda a: exp.Is(this=a, expression=exp.null()),
    "coalesce": lambda a, b: exp.Coalesce(this=a, expressions=[b]),
    "between": lambda x, low, high: exp.Between(this=x, low=low, high=high),
    "if": lambda p, a, b: exp.Case(ifs=[exp.If(this=p, true=a)], default=b),
}


def level(name):
    """How tightly an operator binds. Brackets that nobody would write keep rules from firing."""
    return {"or": 0, "and": 1, "not": 2, "+": 4, "-": 4, "*": 5, "neg": 6}.get(name, 3)


def read(tokens):
    """Raises KeyError for what is not sqlglot's to simplify, such as a plan."""
    token = tokens.pop(0)
    if token in CONSTANTS:
        return CONSTANTS[token]()
    if token != "(":
        return exp.Literal.number(token) if re.fullmatch(r"-?\d+", token) else exp.column(token, quoted=True)
    name, args = tokens.pop(0), []
    while tokens[0] != ")":
        arg = read(tokens)
        is_looser = isinstance(arg, (exp.Binary, exp.Not, exp.Between)) and level(NAMES.get(type(arg))) <= level(name)
        args.append(exp.paren(arg, copy=False) if is_looser else arg)
    tokens.pop(0)
    if name in BINARY:
        return BINARY[name](this=args[0], expression=args[1])
    return UNARY[name](this=args[0]) if name in UNARY else OTHERS[name](*args)


def call(name, *args):
    return f"({name} {' '.join(map(write, args))})"


def write(node):
    match node:
        case exp.Paren(): return write(node.this)
        case exp.Column() | exp.Literal(): return node.name
        case exp.Neg(this=exp.Literal()) if node.name != "0": return f"-{node.name}"
        case exp.Null() | exp.Boolean() | None: return node.sql().lower() if node else "null"
        case exp.Is(expression=exp.Null()): return call("is-null", node.this)
        case exp.Coalesce(expressions=[other]): return call("coalesce", node.this, other)
        case exp.Between(): return call("between", node.this, node.args["low"], node.args["high"])
        case exp.Case(args={"ifs": [arm]}): return call("if", arm.this, arm.args["true"], node.args.get("default"))
    return call(NAMES[type(node)], *filter(None, [node.this, node.expression]))


for line in sys.stdin:
    try:
        term = read(re.findall(r"[()]|[^\s()]+", line))
    except KeyError:
        print(flush=True)
        continue
    given = term.sql()
    result = simplify(exp.select(term)).expressions[0]
    print(write(result), given, result.sql(), sep="\t", flush=True)
