/**
 * What an operator can mean, apart from any domain: `add`, `nand`, `floor-div`. Evidence speaks in these
 * concepts, and this file says them in a domain's operators. `(nand ?a ?b)` is `(~ (& ?a ?b))` in one
 * domain and `(not (and ?a ?b))` in another.
 */

import type { Domain } from "../../language/domain.ts";
import { parseTerm } from "../../language/terms/syntax.ts";
import {
  isVariable,
  mapAtoms,
  type Term,
  variableName,
  variablesOf,
} from "../../language/terms/term.ts";

/** The operators that domains have for a concept. The first that a domain has is taken. */
const OPERATORS: Record<string, string> = {
  add: "add +",
  sub: "sub -- -",
  mul: "mul *",
  neg: "neg -",
  abs: "abs fabs",
  min: "smin fmin min",
  max: "smax fmax max",
  and: "and && &",
  or: "or || |",
  xor: "xor ^",
  not: "not ! ~",
  implies: "->",
  shl: "shl <<",
  lshr: "lshr >>",
  lt: "slt <",
  le: "sle <=",
  gt: "sgt >",
  ge: "sge >=",
  eq: "eq == =",
  ne: "ne != <>",
  if: "select if",
  "exact-div": "/",
  "euclid-div": "/",
  "euclid-rem": "%",
  "trunc-div": "sdiv",
  "trunc-rem": "srem",
};

/** Ways to say a concept in others, for a domain that has no operator for it. */
const DEFINITIONS: Record<string, string[]> = {
  id: ["?a"],
  square: ["(mul ?a ?a)"],
  double: ["(add ?a ?a)"],
  inc: ["(add ?a 1)"],
  dec: ["(sub ?a 1)"],
  recip: ["(exact-div 1 ?a)"],
  fma: ["(add (mul ?a ?b) ?c)"],
  mac: ["(add ?a (mul ?b ?c))"],
  sign: ["(if (lt ?a 0) -1 (if (gt ?a 0) 1 0))"],
  relu: ["(max ?a 0)"],
  complement: ["(popcnt ?a) allows (not ?a)", "(euclid-div ?a ?a) allows (sub -1 ?a)"],
  nand: ["(not (and ?a ?b))"],
  nor: ["(not (or ?a ?b))"],
  xor: ["(or (and ?a (not ?b)) (and (not ?a) ?b))"],
  xnor: ["(not (xor ?a ?b))"],
  andnot: ["(and ?a (not ?b))"],
  implies: ["(or (not ?a) ?b)"],
  majority: ["(or (and ?a ?b) (or (and ?a ?c) (and ?b ?c)))"],
  if: ["(or (and ?a ?b) (and (not ?a) ?c))"],
  eq: ["(implies true ?a) allows (not (xor ?a ?b))"],
  "is-zero": ["(eq ?a 0)"],
  "trunc-div": ["(if (lt ?a 0) (neg (euclid-div (neg ?a) ?b)) (euclid-div ?a ?b))"],
  "trunc-rem": ["(if (lt ?a 0) (neg (euclid-rem (neg ?a) ?b)) (euclid-rem ?a ?b))"],
  "floor-div": [
    "(if (lt ?b 0) (euclid-div (neg ?a) (neg ?b)) (euclid-div ?a ?b))",
    "(sub (sdiv ?a ?b) (if (eq (floor-rem ?a ?b) (srem ?a ?b)) 0 1))",
  ],
  "floor-rem": [
    "(if (lt ?b 0) (neg (euclid-rem (neg ?a) ?b)) (euclid-rem ?a ?b))",
    "(add (srem ?a ?b) (if (and (ne (srem ?a ?b) 0) (lt (xor ?a ?b) 0)) ?b 0))",
  ],
  // SMT-LIB gives each of these a value at every input.
  bvshl: ["(if (ult ?b WIDTH) (shl ?a ?b) 0)", "(<< ?a ?b)"],
  bvlshr: ["(if (ult ?b WIDTH) (lshr ?a ?b) 0)", "(>> ?a ?b)"],
  bvashr: ["(ashr ?a (umin ?b (sub WIDTH 1)))"],
  bvudiv: ["(if (eq ?b 0) -1 (udiv ?a (umax ?b 1)))"],
  bvurem: ["(if (eq ?b 0) ?a (urem ?a (umax ?b 1)))"],
};

/** For each concept that leaves the sign open, its signed and its unsigned form. */
export const BY_SIGN: Record<string, [string, string]> = {
  less: ["lt", "ult"],
  "at-most": ["le", "ule"],
  greater: ["gt", "ugt"],
  "at-least": ["ge", "uge"],
  least: ["min", "umin"],
  greatest: ["max", "umax"],
  shr: ["ashr", "lshr"],
  div: ["trunc-div", "udiv"],
  rem: ["trunc-rem", "urem"],
};

/** `lshr` is a kind of `shr`, and `floor-div` a kind of `div`. */
export function isKindOf(special: string, general: string): boolean {
  return special === general || Boolean(BY_SIGN[general]?.includes(special)) ||
    special.endsWith(`-${general}`) || (special === "complement" && general === "not") ||
    special === `bv${general}`;
}

export function parametersFor(arity: number): string[] {
  return Array.from({ length: arity }, (_, i) => `?${variableName(i)}`);
}

export function hasFractions(domain: Domain): boolean {
  return domain.isConstant("1/2");
}

/** A term of concepts in the domain's operators; undefined if the domain cannot say it. */
export function inDomain(domain: Domain, term: Term): Term | undefined {
  if (typeof term === "string") return isVariable(term) ? term : constantIn(domain, term);
  const [concept, ...given] = term as [string, ...Term[]];
  const args = given.map((arg) => inDomain(domain, arg));
  if (!args.every((arg) => arg !== undefined)) return undefined;
  const operator = operatorFor(domain, concept, args.length);
  if (operator) return [operator, ...args];

  const parameters = parametersFor(args.length);
  for (const definition of Object.hasOwn(DEFINITIONS, concept) ? DEFINITIONS[concept] : []) {
    // In "A allows B", A picks the domains that B is right for: one that has `popcnt` works on bits.
    const parts = definition.split(" allows ").map(parseTerm);
    if (variablesOf(parts.at(-1)!).length !== args.length) continue;
    const own = parts.map((part) => inDomain(domain, part));
    if (own.includes(undefined)) continue;
    return mapAtoms(own.at(-1)!, (atom) => args[parameters.indexOf(atom)] ?? atom);
  }
}

function operatorFor(domain: Domain, concept: string, arity: number): string | undefined {
  // One domain's `/` is exact and another's rounds, and one domain's `~` negates a number.
  if (/^(exact|euclid)-/.test(concept) && hasFractions(domain) !== (concept === "exact-div")) {
    return;
  }
  return (Object.hasOwn(OPERATORS, concept) ? OPERATORS[concept].split(" ") : [concept])
    .filter((name) => name !== "~" || domain.operator("&", 2))
    .map((name) => domain.unalias(name, arity))
    .find((name) => domain.operator(name, arity));
}

function constantIn(domain: Domain, atom: string): string | undefined {
  const has = (text: string) => !domain.rangeFault(text) && domain.isConstant(text);
  if (atom !== "WIDTH") return has(atom) ? atom : undefined;
  return [8, 16, 32, 64].find((bits) => !has(`${2n ** BigInt(bits)}`))?.toString();
}

/** A condition on the shape of a term, which says nothing of its value. */
export const SHAPE = "(shape)";

/** The variables that a condition's conjuncts `(const ?a)` say are literals, and its tests of values. */
export function partsOf(condition: Term): { consts: Set<string>; tests: Term[] } {
  const conjunctsOf = (term: Term): Term[] =>
    term[0] === "and" ? (term.slice(1) as Term[]).flatMap(conjunctsOf) : [term];
  const { marks = [], tests = [] } = Object.groupBy(
    conjunctsOf(condition).filter((term) => term !== SHAPE),
    (term) => term[0] === "const" ? "marks" : "tests",
  );
  return { consts: new Set(variablesOf(marks)), tests };
}
