/** The sorts of an SMT-LIB file, and how their values are held. */

import { floatSort } from "../../language/float_sort.ts";
import { FloatFormat } from "../../support/float_format.ts";
import { Fraction } from "../../support/fraction.ts";
import type { Term } from "../../language/terms/term.ts";

/** `text` is how Z3 is told of the sort, and is the same exactly for equal sorts. */
export type SmtType =
  | { kind: "Bool" | "Int" | "Real" | "Mode"; text: string }
  | FloatType
  | { kind: "BitVec"; text: string; width: number }
  | Datatype;

interface FloatType {
  kind: "Float";
  text: string;
  format: FloatFormat;
  sort: ReturnType<typeof floatSort>;
}

export interface Datatype {
  kind: "Data";
  text: string;
  name: string;
  /** The sorts that it was given as parameters. */
  args: readonly SmtType[];
  constructors: Constructor[];
}

/** `name` is the user's, and `text` is Z3's. */
export interface Constructor {
  name: string;
  text: string;
  fields: { name: string; text: string; type: SmtType }[];
}

/** A value of a datatype. Integers and bit-vectors are `bigint`, and reals are `Fraction`. */
export interface Constructed {
  made: Constructor;
  fields: unknown[];
}

// deno-lint-ignore no-explicit-any -- the sorts of the arguments have been checked
export type Run = (...args: any[]) => unknown;

/** A function at some sorts. `run` gives `UNSURE` where the standard leaves the result open. */
export interface TheoryFunction {
  gives: SmtType;
  run: Run;
  /** The term for a solver, given those of the arguments, if some solvers do not know the function. */
  spell?(args: string[]): string;
}

/** Undefined if the function does not take arguments of these sorts, or these indices. */
export type Resolver = (types: SmtType[], indices: number[]) => TheoryFunction | undefined;

export const WIDEST = 1024;

export const FLOAT_TYPES: readonly FloatType[] = FloatFormat.ALL.map((format) => {
  const sort = floatSort(format);
  return { kind: "Float", text: sort.smt.sort, format, sort };
});

/** The sort `(_ FloatingPoint e s)`, if it is one of those. */
export function floatOf(indices: readonly unknown[]): FloatType | undefined {
  return FLOAT_TYPES.find(({ text }) => text === `(_ FloatingPoint ${indices.join(" ")})`);
}

export const BOOL: SmtType = { kind: "Bool", text: "Bool" };
export const INT: SmtType = { kind: "Int", text: "Int" };
export const REAL: SmtType = { kind: "Real", text: "Real" };

export function bitVec(width: number): SmtType {
  return { kind: "BitVec", text: `(_ BitVec ${width})`, width };
}

/** The sort as its user wrote it. */
export function showType(type: SmtType): string {
  if (type.kind !== "Data") return type.text;
  return type.args.length > 0 ? `(${type.name} ${type.args.map(showType).join(" ")})` : type.name;
}

export function sameValue(a: unknown, b: unknown): boolean {
  if (typeof a !== "object") return Object.is(a, b);
  if (a instanceof Fraction) return a.n === (b as Fraction).n && a.d === (b as Fraction).d;
  const [x, y] = [a, b] as Constructed[];
  return x.made === y.made && x.fields.every((field, i) => sameValue(field, y.fields[i]));
}

/** The SMT-LIB term for a value. */
export function valueText(value: unknown, type: SmtType): string {
  const signed = (n: bigint, point = "") => n < 0n ? `(- ${-n}${point})` : `${n}${point}`;
  if (type.kind === "Data") {
    const { made, fields } = value as Constructed;
    const parts = fields.map((field, i) => valueText(field, made.fields[i].type));
    return parts.length > 0 ? `(${made.text} ${parts.join(" ")})` : made.text;
  }
  if (type.kind === "Float") return type.sort.smt.literal(value as number);
  if (value instanceof Fraction) return `(/ ${signed(value.n, ".0")} ${value.d}.0)`;
  return type.kind === "BitVec"
    ? `(_ bv${value} ${type.width})`
    : type.kind === "Int"
    ? signed(value as bigint)
    : String(value);
}

/** The value of a term in Z3's model, unless it is irrational. */
export function modelTermValue(term: Term, type: SmtType, bound = new Map<Term, Term>()): unknown {
  const [head, ...args] = typeof term === "string" ? [term] : term;
  if (bound.has(term)) return modelTermValue(bound.get(term)!, type, bound);
  if (head === "let") {
    return modelTermValue(args[1], type, new Map([...bound, ...args[0] as [Term, Term][]]));
  }
  if (type.kind === "Bool") return head === "true";
  if (type.kind === "Float") return type.sort.smt.read!(term);
  if (type.kind === "BitVec") {
    return BigInt(head === "_" ? String(args[0]).slice(2) : `0${head.slice(1)}`);
  }
  if (type.kind === "Data") {
    const made = type.constructors.find(({ text }) => text === head);
    const fields = made?.fields.map((field, i) => modelTermValue(args[i], field.type, bound));
    return made && !fields!.includes(undefined) ? { made, fields } : undefined;
  }
  const [a, b] = args.map((arg) => modelTermValue(arg, REAL, bound) as Fraction | undefined);
  const number = head === "-"
    ? a?.neg()
    : head === "/"
    ? b && a?.div(b)
    : Fraction.parse(String(head));
  return type.kind === "Int" ? number?.n : number;
}
