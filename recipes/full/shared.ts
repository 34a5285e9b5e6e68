/** What the `full` recipes have in common. */

import {
  type Domain,
  measure,
  type Rule,
  Ruleset,
  type Run,
  showTerm,
  type Term,
  Workload,
} from "../../engine/mod.ts";

/**
 * Plugs each placeholder of a text, in the order given. `template("(F V)", { F: "sin cos", V: "a" })`
 * has the terms `(sin a)` and `(cos a)`.
 */
export function template(text: string, fillers: Record<string, Workload | string>): Workload {
  return Object.entries(fillers)
    .reduce(
      (terms, [placeholder, filler]) => terms.plug(placeholder, filler),
      Workload.of(text),
    );
}

/** A rule from a bare variable or constant fires everywhere, and mostly makes the e-graph larger. */
export const startsFromOperator = ({ lhs }: Rule): boolean => typeof lhs !== "string";

/**
 * A test that a rule's right side has a value wherever its left has, at every combination of
 * `points`. Under `where-defined`, `(log (* ?a ?b)) ==> (+ (log ?a) (log ?b))` is valid, but fails
 * this test. Such a rule puts terms with no value into an e-graph, through which valid rules can
 * merge everything.
 */
export function keepsDefined(domain: Domain, points: string): (rule: Rule) => boolean {
  const values = Workload.of(points).force().map((point) => domain.compile(point, [])([]));
  return (rule) => {
    const [lhs, rhs] = [rule.lhs, rule.rhs].map((side) => domain.compile(side, rule.variables));
    const inputs = rule.variables.reduce<unknown[][]>(
      (partial) => partial.flatMap((input) => values.map((value) => [...input, value])),
      [[]],
    );
    return inputs.every((input) => lhs(input) === undefined || rhs(input) !== undefined);
  };
}

/** Terms that mix division with the other operators of arithmetic. */
export const QUOTIENTS: Workload = Workload.of(
  "a (~ a) (/ a 1) (/ a 2) (* 1/2 a) (/ a 3) (* 1/3 a) (/ a b) (* a (/ 1 b))",
  "(~ (/ a b)) (/ (~ a) b) (/ a (~ b))",
  "(* a (/ b c)) (/ (* a b) c) (/ (/ a b) c) (/ a (* b c)) (/ a (/ b c)) (/ (* a c) b)",
).union(template("(/ (OP a b) c) (OP (/ a c) (/ b c))", { OP: "+ -" }));

/** The run's rules without those that are instances of others, the most general first. */
export function tidy({ domain, rules, prior }: Run): Ruleset {
  const all = [...prior, ...rules];
  const isInstance = (rule: Rule) =>
    all.some((other) =>
      other.equation !== rule.equation &&
      (rule.isInstanceOf(other) || rule.reverse?.isInstanceOf(other))
    );
  const size = ({ lhs, rhs }: Rule) => measure("atoms", [lhs, rhs]);
  const kept = [...rules].filter((rule) => !isInstance(rule))
    .sort((a, b) => b.variables.length - a.variables.length || size(a) - size(b));
  return new Ruleset(domain, kept);
}

/** Tests whether a term is one of these, whatever its variables are called. */
export function among(terms: Workload): (term: Term) => boolean {
  const withoutNames = (term: Term) => showTerm(term).replace(/\??\b[a-e]\b/g, "_");
  const texts = new Set(terms.force().map(withoutNames));
  return (term) => texts.has(withoutNames(term));
}

/** Tests whether either side of a rule is one of these terms, whatever its variables are called. */
export function sideAmong(terms: Workload): (rule: Rule) => boolean {
  const isAmong = among(terms);
  return ({ lhs, rhs }) => isAmong(lhs) || isAmong(rhs);
}
