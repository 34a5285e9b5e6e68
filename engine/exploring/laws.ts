/** Orders twins by how much their rules promise, and says which directions are worth having. */

import type { NamedOperator } from "../language/domain.ts";
import type { Built, Twin } from "./built.ts";
import { type Alphabet, DEAREST } from "./enumerator.ts";
import type { Identity } from "./functions.ts";
import type { PricedAlphabet } from "./prices.ts";

/** A twin as rules. */
export interface Law {
  directions: [lhs: Built, rhs: Built][];
  /** Lower is better. */
  score: number;
  /** What it is about. Each further law on a topic is worth less than the last. */
  topics: string[];
  /** By how much, each time their number doubles. */
  fading: number;
  /** The operator that its second direction unfolds. Only the best law may, or e-graphs would swell. */
  defines?: NamedOperator;
}

interface Outline {
  applications: number;
  /** Uses of a variable or a subterm after its first. */
  repeats: number;
  constants: string[];
  variables: Set<Built>;
  operators: Set<string>;
}

function outlineOf(term: Built, { variables }: Alphabet): Outline {
  const outline: Outline = {
    applications: 0,
    repeats: 0,
    constants: [],
    variables: new Set(),
    operators: new Set(),
  };
  const seen = new Set<Built>();
  const visit = (term: Built): void => {
    const { head, args } = term;

    if (typeof head === "string" && !variables.includes(head)) outline.constants.push(head);
    else if (seen.size === seen.add(term).size) outline.repeats++;
    else if (typeof head === "string") outline.variables.add(term);
    else {
      outline.applications++;
      outline.operators.add(head.name);
      args.forEach(visit);
    }
  };
  visit(term);
  return outline;
}

/**
 * A law is good if it is short and fits many terms: each operator, constant and repeat in a pattern
 * narrows it. It goes from large to small, and back only if that cannot run away.
 */
export function lawOf(twin: Twin, alphabet: PricedAlphabet): Law {
  const [large, small] = largerFirst(twin);
  const [from, to] = [large, small].map((side) => outlineOf(side, alphabet));
  // Such a law says how two operators pass each other, or what one means.
  const isStructural = to.repeats + to.constants.length + from.constants.length === 0 &&
    to.variables.size === from.variables.size && from.applications <= to.applications + 1 &&
    (to.applications > 1
      ? large.head !== small.head || from.applications <= to.applications
      : to.applications === 1 && to.operators.isDisjointFrom(from.operators));
  const isLevel = large.atoms === small.atoms;
  const narrowness = isStructural
    ? to.applications + (from.applications + from.repeats) / 2
    : from.applications + from.repeats +
      (from.applications > 1 ? 1.5 : 0.75) * from.constants.length + to.applications / 2;
  // Two narrow terms of one size that happen to be equal simplify nothing.
  const idleness =
    isLevel && from.repeats > 0 && to.repeats > 0 && !from.operators.isDisjointFrom(to.operators)
      ? 3
      : 0;
  const generality = 0.75 * Math.min(3, from.variables.size);
  const dear = [...from.operators].filter((name) => alphabet.prices.get(name) === DEAREST);
  const defines = isStructural && !isLevel && to.applications === 1
    ? small.head as NamedOperator
    : undefined;
  const isMirror = isLevel && isStructural && to.applications === 1;
  const isBasic = defines && alphabet.basic.includes(defines);
  const isPure = from.variables.size > 0 &&
    from.operators.size - 1 ===
      alphabet.reversible.filter(({ name }) => from.operators.has(name)).length;
  return {
    defines,
    directions: small.args.length > 0 && !isMirror && (isLevel || (isStructural && !isBasic))
      ? [[large, small], [small, large]]
      : [[large, small]],
    score: narrowness + idleness + oddness(from, to, alphabet) - generality,
    topics: [[...from.operators].sort().join(" "), ...dear.map((name) => ` ${name} ${isPure}`)],
    fading: 0.5,
  };
}

/** An identity of functions is good if it gives a plain term a short meaning. */
export function identityOf(twin: Identity, alphabet: PricedAlphabet): Law {
  const [from, to] = largerFirst(twin).map((side) => outlineOf(side, alphabet));
  const length = 0.3 * (from.applications + to.applications) +
    0.25 * (from.constants.length + to.constants.length);
  return {
    directions: lawOf(twin, alphabet).directions,
    score: 0.75 + length + oddness(from, to, alphabet) * 0.6 -
      0.5 * Math.min(2, from.variables.size),
    topics: [`= ${twin.meaning}`],
    fading: 1.25,
  };
}

function largerFirst({ later, earlier }: Twin): [Built, Built] {
  return later.atoms >= earlier.atoms ? [later, earlier] : [earlier, later];
}

/** A weight for each different symbol. A literal that only folding gave is odder than the rest. */
function oddness(from: Outline, to: Outline, { reversible, prices }: PricedAlphabet): number {
  const weight = (name: string) =>
    reversible.some((op) => op.name === name) ? 0.25 : prices.get(name) === DEAREST ? 0.5 : 0.75;
  return [...from.operators.union(to.operators)].reduce((sum, name) => sum + weight(name), 0) +
    new Set([...from.constants, ...to.constants]).size / 2 +
    from.constants.filter((c) => !prices.has(c)).length * Math.min(2, from.applications);
}

/** Best first. */
export function inOrderOfPromise<L extends Law>(laws: readonly L[]): L[] {
  const counts = new Map<string, number>();
  const defined = new Set<NamedOperator>();
  return laws.toSorted((a, b) => a.score - b.score).map((law) => {
    if (law.defines && defined.size === defined.add(law.defines).size) {
      law = { ...law, directions: law.directions.slice(0, 1) };
    }
    const before = Math.max(...law.topics.map((topic) => counts.get(topic) ?? 0));
    for (const topic of law.topics) counts.set(topic, (counts.get(topic) ?? 0) + 1);
    return { law, worth: law.score + Math.log2(1 + before) * law.fading };
  }).sort((a, b) => a.worth - b.worth).map(({ law }) => law);
}
