/** The operators that work row by row, in three-valued logic. Each has its meaning, its SQL and its SMT-LIB side by side. */

import { type Scalar, smt, type SmtTerm } from "../../engine/mod.ts";
import { type Engine, raiseError } from "./engines.ts";
import {
  Application,
  constantOf,
  type Datum,
  type Expression,
  isLiteral,
  type RowFunction,
  sameDatum,
} from "./expressions.ts";
import { NULL_ROW } from "./rows.ts";

export interface RowOperator extends RowFunction {
  signature: string;
  meaning: string;
  /** SQLite's result for the arguments `a`, `b` and `c`, in the terms of `prover/script.ts`. */
  smt: SmtTerm;
}

/** The operators that PostgreSQL stops at, if the second argument is 0 and the first is not NULL. */
export const DIVISIONS: readonly string[] = ["/", "%"];

/** Evaluates every argument. */
// deno-lint-ignore no-explicit-any -- the signature says which are numbers
function eager(apply: (a: any, b: any, c: any) => Datum): RowFunction["evaluate"] {
  return (args, row, engine) =>
    apply(
      args[0].at(row, engine),
      args.length > 1 && args[1].at(row, engine),
      args.length > 2 && args[2].at(row, engine),
    );
}

/** NULL if its argument is. `result` is over the integer `x`. */
function unary(
  signature: string,
  meaning: string,
  sql: (a: string) => string,
  result: SmtTerm,
  apply: (a: Scalar) => Datum,
): RowOperator {
  return {
    signature,
    meaning,
    evaluate: eager((a) => a === null ? null : apply(a)),
    sql,
    smt: smt`(ite (= a null) null (let ((x (int a))) ${result}))`,
  };
}

/** NULL if an argument is. `result` is over the integers `x` and `y`. */
function infix(
  signature: string,
  meaning: string,
  sign: string,
  result: SmtTerm,
  apply: (a: Scalar, b: Scalar, engine: Engine) => Datum,
): RowOperator {
  return {
    signature,
    meaning,
    evaluate(args, row, engine) {
      const a = args[0].at(row, engine);
      const b = args[1].at(row, engine);
      return a === null || b === null ? null : apply(a as Scalar, b as Scalar, engine);
    },
    sql: (a, b) => `(${a} ${sign} ${b})`,
    smt: smt`(ite (or (= a null) (= b null)) null (let ((x (int a)) (y (int b))) ${result}))`,
  };
}

const comparison = (sign: string, meaning: string, apply: (a: Scalar, b: Scalar) => boolean) =>
  infix("Num Num -> Truth", meaning, sign, smt`(truth (${sign} x y))`, apply);

const arithmetic = (sign: string, meaning: string, apply: (a: Scalar, b: Scalar) => Scalar) =>
  infix("Num Num -> Num", meaning, sign, smt`(num (${sign} x y))`, apply);

function division(
  sign: string,
  meaning: string,
  result: SmtTerm,
  apply: (a: Scalar, b: Scalar) => Scalar,
): RowOperator {
  const orNull = smt`(ite (= y 0) null (num ${result}))`;
  return infix("Num Num -> Num", meaning, sign, orNull, (a, b, engine) => {
    if (!b.equals(0)) return apply(a, b);
    return engine === "SQLite" ? null : raiseError();
  });
}

const QUOTIENT = smt`(ite (< x 0) (- (div (- x) y)) (div x y))`;

const and = (p: Datum, q: Datum) => p === false || q === false ? false : p === null ? null : q;
const atMost = (a: Scalar | null, b: Scalar | null) => a && b && !b.isLess(a);

export const ROW_OPERATORS: Record<string, RowOperator> = {
  "and": {
    signature: "Truth Truth -> Truth",
    meaning: "and",
    evaluate: eager(and),
    sql: (p, q) => `(${p} AND ${q})`,
    smt: smt`(ite (or (= a no) (= b no)) no (ite (= a null) null b))`,
  },
  "or": {
    signature: "Truth Truth -> Truth",
    meaning: "or",
    evaluate: eager((p, q) => p === true || q === true ? true : p === null ? null : q),
    sql: (p, q) => `(${p} OR ${q})`,
    smt: smt`(ite (or (= a yes) (= b yes)) yes (ite (= a null) null b))`,
  },
  "not": unary("Truth -> Truth", "not", (p) => `(NOT ${p})`, smt`(truth (= x 0))`, (p) => !p),
  "=": infix("?s ?s -> Truth", "equal", "=", smt`(truth (= x y))`, sameDatum),
  "<>": infix(
    "?s ?s -> Truth",
    "different",
    "<>",
    smt`(truth (distinct x y))`,
    (a, b) => !sameDatum(a, b),
  ),
  "<": comparison("<", "less", (a, b) => a.isLess(b)),
  "<=": comparison("<=", "less or equal", (a, b) => !b.isLess(a)),
  ">": comparison(">", "greater", (a, b) => b.isLess(a)),
  ">=": comparison(">=", "greater or equal", (a, b) => !a.isLess(b)),
  "+": arithmetic("+", "sum", (a, b) => a.add(b)),
  "-": arithmetic("-", "difference", (a, b) => a.sub(b)),
  "*": arithmetic("*", "product", (a, b) => a.mul(b)),
  "/": division(
    "/",
    "quotient, toward zero; a divisor of 0 gives NULL in SQLite, and an error in PostgreSQL",
    QUOTIENT,
    (a, b) => a.quotient(b),
  ),
  "%": division(
    "%",
    "remainder, with the dividend's sign",
    smt`(- x (* y ${QUOTIENT}))`,
    (a, b) => a.sub(b.mul(a.quotient(b))),
  ),
  "neg": unary("Num -> Num", "negation", (a) => `(- ${a})`, smt`(num (- x))`, (a) => a.mul(-1)),
  "abs": unary(
    "Num -> Num",
    "absolute value",
    (a) => `ABS(${a})`,
    smt`(num (abs x))`,
    (a) => a.isLess(0) ? a.mul(-1) : a,
  ),
  "is-null": {
    signature: "?s -> Truth",
    meaning: "is NULL",
    evaluate: eager((a) => a === null),
    sql: (a) => `(${a} IS NULL)`,
    smt: smt`(truth (= a null))`,
  },
  "not-distinct": {
    signature: "?s ?s -> Truth",
    meaning: "equal, or both NULL",
    evaluate: eager(sameDatum),
    sql: (a, b) => `(${a} IS NOT DISTINCT FROM ${b})`,
    smt: smt`(truth (= a b))`,
  },
  "coalesce": {
    signature: "?s ?s -> ?s",
    meaning: "the first unless it is NULL",
    evaluate: ([a, b], row, engine) => a.at(row, engine) ?? b.at(row, engine),
    sql: (a, b) => `COALESCE(${a}, ${b})`,
    smt: smt`(ite (= a null) b a)`,
  },
  "nullif": {
    signature: "?s ?s -> ?s",
    meaning: "the first, or NULL if it is the second",
    evaluate: eager((a, b) => sameDatum(a, b) ? null : a),
    sql: (a, b) => `NULLIF(${a}, ${b})`,
    smt: smt`(ite (= a b) null a)`,
  },
  "if": {
    signature: "Truth ?s ?s -> ?s",
    meaning: "CASE",
    evaluate: ([p, a, b], row, engine) => (p.at(row, engine) ? a : b).at(row, engine),
    sql: (p, a, b) => `CASE WHEN ${p} THEN ${a} ELSE ${b} END`,
    smt: smt`(ite (= a yes) b c)`,
  },
  "between": {
    signature: "Num Num Num -> Truth",
    meaning: "the first is from the second to the third",
    evaluate: eager((x, low, high) => and(atMost(low, x), atMost(x, high))),
    sql: (x, low, high) => `(${x} BETWEEN ${low} AND ${high})`,
    smt: smt`(ite (= a null) null
      (ite (or (and (distinct b null) (< (int a) (int b))) (and (distinct c null) (< (int c) (int a)))) no
        (ite (or (= b null) (= c null)) null yes)))`,
  },
};

/** The function that applies an operator to expressions. It folds literals, unless the engines could disagree. */
export function applying(name: string): (...args: Expression[]) => Expression {
  const operator = ROW_OPERATORS[name];
  const divides = DIVISIONS.includes(name);
  return (...args) =>
    !divides && args.every(isLiteral)
      ? constantOf(operator.evaluate(args, NULL_ROW, "SQLite"))
      : new Application(operator, args, divides);
}

export const rowwise = (name: string, ...args: Expression[]): Expression => applying(name)(...args);
