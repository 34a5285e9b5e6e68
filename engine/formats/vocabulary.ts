/** What other tools call a domain's operators. Readers and writers share it. */

import type { Domain } from "../language/domain.ts";
import type { NamedOperator } from "../language/operator.ts";
import type { Sort } from "../language/sort.ts";
import type { Names } from "./names.ts";

/** Signs are primitives in egglog, and no names in Rust, so constructors need words. */
const WORDS = new Map(Object.entries({
  "+": "Add",
  "-": "Sub",
  "--": "Sub",
  "*": "Mul",
  "/": "Div",
  "%": "Mod",
  "~": "Not",
  "!": "Not",
  "&": "And",
  "&&": "And",
  "|": "Or",
  "||": "Or",
  "^": "Xor",
  "->": "Implies",
  "<<": "Shl",
  ">>": "Shr",
  "<": "Lt",
  "<=": "Le",
  ">": "Gt",
  ">=": "Ge",
  "==": "Eq",
  "!=": "Ne",
}));

/** Our own constructors, and egglog's sorts. */
const RESERVED =
  "E Num Lit Rat Var Leaf Self Unit String Map Set Vec MultiSet Pair UnstableFn Rational BigInt BigRat"
    .split(" ");

/** A sort's name in egglog. That has many names in lower case: its primitives, commands and sorts. */
export function egglogSortName({ word }: Sort): string {
  return RESERVED.slice(1).includes(word) || /^\p{Ll}/u.test(word) ? `${word}_` : word;
}

/** A distinct capitalized word for each operator, or the user's own word for it. */
export function constructorNames(domain: Domain, names?: Names): Map<NamedOperator, string> {
  const words = new Map<NamedOperator, string>();
  const taken = new Set([
    ...RESERVED,
    ...domain.sorts.flatMap(({ word }) =>
      ["", "Num", "Lit", "Rat", "Var"].map((kind) => kind + word)
    ),
  ]);
  for (const operator of domain.operators) {
    const { name, arity, takes, gives } = operator;
    const own = names?.spellOperator(name, arity) ?? name;
    const letters = own.replace(/[^A-Za-z0-9]/g, "").replace(/^(?![A-Za-z])/, "Op");
    const negates = own === name && arity === 1 && name === domain.unalias("-", 1);
    let word = negates ? "Neg" : WORDS.get(own) ?? letters[0].toUpperCase() + letters.slice(1);
    if (operator !== domain.operator(name, arity)) word += (takes.at(-1) ?? gives).word;
    while (taken.has(word)) word += "_";
    words.set(operator, word);
    taken.add(word);
  }
  return words;
}

/** The names that domains have for each connective, and for equality. */
const CONNECTIVES = new Map(Object.entries({
  "and": "&& and &",
  "or": "|| or | i32.or",
  "not": "! not i32.eqz ~",
  "xor": "xor ^ !=",
  "=": "== eq =",
  "!=": "!= ne ^",
}));

/** A domain's operator for a connective. `~` is one only among truth values, since elsewhere it negates a number. */
export function connectiveOf(domain: Domain, name: string, arity: number): string | undefined {
  return CONNECTIVES.get(name)?.split(" ").find((own) => {
    const operator = domain.operator(own, arity);
    return operator && (own !== "~" || operator.gives.spec.values?.length === 2);
  });
}

/** Herbie's name, ours, and the arity. */
const HERBIE: [string, string, number][] = [
  ["neg", "-", 1],
  ["and", "&&", 2],
  ["or", "||", 2],
  ["not", "!", 1],
  ["TRUE", "true", 0],
  ["FALSE", "false", 0],
];

/** The pairs of Herbie's name and the domain's, for that arity, where the domain lacks Herbie's. */
export function herbieNames(domain: Domain, arity: number): [herbie: string, own: string][] {
  return HERBIE.filter(([theirs, , n]) => n === arity && domain.isFree(theirs))
    .map(([theirs, ours]) => [theirs, domain.unalias(ours, arity)]);
}

/** The domain's name for what a format usually calls an operator. */
export function usualNames(
  domain: Domain,
  format: string,
): (name: string, arity: number) => string | undefined {
  if (format === "herbie") return (name, arity) => new Map(herbieNames(domain, arity)).get(name);
  const words = new Map(
    format === "egglog"
      ? constructorNames(domain).entries().map(([op, word]) => [word, op.name])
      : [],
  );
  return (name) => words.get(name);
}
