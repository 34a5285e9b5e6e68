/**
 * Scores candidates, so that selection tries the most general first. A candidate is two terms that
 * agree on every sample: `(add a 0)` and `a` come before `(add (mul a b) 0)` and `(mul a b)`.
 * The left side is the larger one, and the lowest score is the best.
 */

import { type Expr, isConstant, isLeaf, subtermsOf } from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { isQuotient } from "../../language/properties.ts";
import { sum } from "../../support/collections.ts";
import { WEIGHT } from "./alphabet.ts";
import type { Candidate } from "./bank.ts";
import type { Identity } from "./function_identities.ts";
import type { WeightedAlphabet } from "./weights.ts";

/** What makes a candidate less useful. */
const PENALTY = {
  /** Each operator on the left makes the pattern match fewer terms. */
  leftOperator: 1,
  /** So does each further use of a variable or subterm there. */
  leftRepeat: 1,
  /** A constant deep in a pattern is rarer in real terms than any operator. */
  nestedConstant: 1.5,
  /** A constant right under the root, as in `(add a 0)`, is common. */
  shallowConstant: 0.75,
  /** Each operator on the right is one more e-node for every match. */
  rightOperator: 0.5,
  /** Structural candidates lead to many others, so their left sides count for less … */
  structuralLeft: 0.5,
  /** … and their right sides for more, since they are used in both directions. */
  structuralRight: 1,
  /** Two equal terms of one size that both repeat a part simplify nothing. */
  coincidence: 3,
  /** A bonus for each variable, up to three: it stands for any term. */
  variable: -0.75,
  /** Each different operator that can be undone. Nearly all terms have some of these. */
  reversibleOperator: 0.25,
  /** Each different operator of heavy weight. Few candidates have one, so they should not be last. */
  rareOperator: 0.5,
  /** Each other different operator. These have so many candidates that only the best should pass. */
  commonOperator: 0.75,
  /** Each different constant, on either side. */
  constant: 0.5,
  /** A literal that only folding gave, for each operator above it, up to two: it is seldom written. */
  foldedLiteral: 1,
  /** A computed divisor, or a quotient of a quotient, of bit-vectors. Z3 takes seconds, and proves few. */
  nestedQuotient: 3,
  /** Each doubling of the better candidates about the same operators, so that every operator gets some rules. */
  crowding: 0.5,
};

/** The same for identities of functions, which are all large. The best give a plain term a short meaning. */
const IDENTITY_PENALTY = {
  /** Puts them after the smallest ordinary candidates, which their derivations need. */
  base: 0.75,
  /** Each operator on either side. */
  operator: 0.3,
  /** Each use of a constant on either side. */
  constant: 0.25,
  /** The share of the ordinary penalty for different symbols, of which an identity needs several. */
  symbols: 0.6,
  /** A bonus for each variable, up to two: a formula for a sum of angles gives that for a double. */
  variable: -0.5,
  /** Each doubling of the better identities about the same term, of which one is usually enough. */
  crowding: 1.25,
};

/** The same for candidates under a condition, on top of the ordinary score. */
const CONDITION_PENALTY = {
  /** Each further operator in a condition on one variable. An e-graph has to show it true. */
  operatorOfOneVariable: 0.5,
  /** The same in a condition on several, which is much harder to show. */
  operatorOfSeveral: 1.75,
  /** Each halving of the inputs at which the condition holds. */
  narrowness: 0.25,
  /** A bonus for a rule that moves or unfolds an operator: those are few, and lead to many others. */
  structural: -1,
  /** Each doubling of the better candidates about the same operators. Each has many conditions. */
  crowding: 0.75,
};

export interface ScoredCandidate {
  /** The directions that are worth having as rules. */
  directions: [lhs: Expr, rhs: Expr][];
  score: number;
  /** What it is about, such as its operators. */
  topics: string[];
  /** The penalty for each doubling of the better candidates on one of its topics. */
  crowding: number;
  /** The operator that its second direction unfolds, as `(sub a b) ==> (add a (neg b))` does. Only the best such rule is kept, or e-graphs would swell. */
  unfolds?: NamedOperator;
}

/** The counts that one side of a candidate is scored by. A repeated subterm counts once. */
interface Counts {
  applications: number;
  /** Uses of a variable or a subterm after its first. */
  repeats: number;
  constants: string[];
  variables: Set<Expr>;
  operators: Set<string>;
}

function countsOf(side: Expr): Counts {
  const counts: Counts = {
    applications: 0,
    repeats: 0,
    constants: [],
    variables: new Set(),
    operators: new Set(),
  };
  const seen = new Set<Expr>();
  const visit = (term: Expr): void => {
    if (isConstant(term)) counts.constants.push(term.label);
    else if (seen.has(term)) counts.repeats++;
    else if (isLeaf(term)) counts.variables.add(term);
    else {
      counts.applications++;
      counts.operators.add(term.operator.name);
      term.args.forEach(visit);
    }
    seen.add(term);
  };
  visit(side);
  return counts;
}

/**
 * Whether a candidate says how two operators pass each other, as distributivity does, or what one
 * operator means, as `(add a (neg b)) = (sub a b)` does.
 */
function isStructural([large, small]: Expr[], left: Counts, right: Counts): boolean {
  const isPlain = right.repeats + right.constants.length + left.constants.length === 0 &&
    right.variables.size === left.variables.size;
  if (!isPlain || left.applications > right.applications + 1) return false;
  if (right.applications > 1) {
    return large.operator !== small.operator || left.applications <= right.applications;
  }
  return right.applications === 1 && right.operators.isDisjointFrom(left.operators);
}

function isNestedQuotient(term: Expr): boolean {
  const divides = ({ operator }: Expr) => isQuotient(operator);
  return divides(term) && (term.args[1]?.atoms > 2 || subtermsOf(term.args).some(divides));
}

/** A rule goes from the larger side to the smaller, and back only if that cannot run away. */
export function scoreCandidate(candidate: Candidate, alphabet: WeightedAlphabet): ScoredCandidate {
  const [large, small] = largerFirst(candidate);
  const [left, right] = [large, small].map(countsOf);
  const structural = isStructural([large, small], left, right);
  const sameSize = large.atoms === small.atoms;

  const leftParts = PENALTY.leftOperator * left.applications + PENALTY.leftRepeat * left.repeats;
  const perConstant = left.applications > 1 ? PENALTY.nestedConstant : PENALTY.shallowConstant;
  const hardness = subtermsOf(large).some(isNestedQuotient) ? PENALTY.nestedQuotient : 0;
  const size = hardness +
    (structural
      ? PENALTY.structuralLeft * leftParts + PENALTY.structuralRight * right.applications
      : leftParts + perConstant * left.constants.length +
        PENALTY.rightOperator * right.applications);
  const isCoincidence = sameSize && left.repeats > 0 && right.repeats > 0 &&
    !left.operators.isDisjointFrom(right.operators);
  const score = size + (isCoincidence ? PENALTY.coincidence : 0) +
    symbolPenalty(left, right, alphabet) + PENALTY.variable * Math.min(3, left.variables.size);

  const definesOperator = structural && right.applications === 1;
  const unfolds = definesOperator && !sameSize ? small.operator : undefined;
  const onlyMirrors = definesOperator && sameSize;
  const unfoldsBasic = unfolds !== undefined && alphabet.basic.includes(unfolds);
  const goesBack = small.args.length > 0 && !onlyMirrors &&
    (sameSize || (structural && !unfoldsBasic));
  return {
    directions: goesBack ? [[large, small], [small, large]] : [[large, small]],
    score,
    topics: topicsOf(left, alphabet),
    crowding: PENALTY.crowding,
    unfolds,
  };
}

/** The left side's operators; and each rare one, by whether it stands among reversible ones alone. */
function topicsOf(left: Counts, { weights, reversible }: WeightedAlphabet): string[] {
  const names = [...left.operators];
  const rare = names.filter((name) => weights.get(name) === WEIGHT.rare);
  const amongReversible = left.variables.size > 0 &&
    names.length - 1 === reversible.filter(({ name }) => left.operators.has(name)).length;
  return [names.sort().join(" "), ...rare.map((name) => ` ${name} ${amongReversible}`)];
}

export function scoreIdentity(identity: Identity, alphabet: WeightedAlphabet): ScoredCandidate {
  const [left, right] = largerFirst(identity).map(countsOf);
  const size = IDENTITY_PENALTY.operator * (left.applications + right.applications) +
    IDENTITY_PENALTY.constant * (left.constants.length + right.constants.length);
  return {
    directions: scoreCandidate(identity, alphabet).directions,
    score: IDENTITY_PENALTY.base + size +
      symbolPenalty(left, right, alphabet) * IDENTITY_PENALTY.symbols +
      IDENTITY_PENALTY.variable * Math.min(2, left.variables.size),
    topics: [`= ${identity.meaning}`],
    crowding: IDENTITY_PENALTY.crowding,
  };
}

/** The `condition` has so many operators and variables, and holds at that share of all inputs. */
export function scoreConditional(
  candidate: Candidate,
  alphabet: WeightedAlphabet,
  condition: { operators: number; variables: number; share: number },
): ScoredCandidate {
  const { directions, score, topics: [topic] } = scoreCandidate(candidate, alphabet);
  const perOperator = condition.variables > 1
    ? CONDITION_PENALTY.operatorOfSeveral
    : CONDITION_PENALTY.operatorOfOneVariable;
  const penalty = perOperator * (condition.operators - 1) +
    CONDITION_PENALTY.narrowness * -Math.log2(condition.share);
  const structural = directions.length > 1 && candidate.later.atoms !== candidate.earlier.atoms;
  return {
    directions,
    score: score + penalty + (structural ? CONDITION_PENALTY.structural : 0),
    topics: [topic],
    crowding: CONDITION_PENALTY.crowding,
  };
}

function largerFirst({ later, earlier }: Candidate): [Expr, Expr] {
  return later.atoms >= earlier.atoms ? [later, earlier] : [earlier, later];
}

/** The penalty for the different symbols on both sides. */
function symbolPenalty(
  left: Counts,
  right: Counts,
  { reversible, weights }: WeightedAlphabet,
): number {
  const ofOperator = (name: string) => {
    if (reversible.some((operator) => operator.name === name)) return PENALTY.reversibleOperator;
    return weights.get(name) === WEIGHT.rare ? PENALTY.rareOperator : PENALTY.commonOperator;
  };
  const folded = left.constants.filter((constant) => !weights.has(constant));
  return sum([...left.operators.union(right.operators)].map(ofOperator)) +
    PENALTY.constant * new Set([...left.constants, ...right.constants]).size +
    PENALTY.foldedLiteral * folded.length * Math.min(2, left.applications);
}

/** By score, with the penalty for crowding added. */
export function bestFirst<C extends ScoredCandidate>(candidates: readonly C[]): C[] {
  const better = new Map<string, number>();
  const unfolded = new Set<NamedOperator | undefined>();
  const ranked = candidates.toSorted((a, b) => a.score - b.score).map((candidate) => {
    const { topics, score, crowding, unfolds, directions } = candidate;
    const isOneWay = unfolds !== undefined && unfolded.has(unfolds);
    unfolded.add(unfolds);
    const before = Math.max(...topics.map((topic) => better.get(topic) ?? 0));
    for (const topic of topics) better.set(topic, (better.get(topic) ?? 0) + 1);
    return {
      candidate: isOneWay ? { ...candidate, directions: directions.slice(0, 1) } : candidate,
      total: score + Math.log2(1 + before) * crowding,
    };
  });
  return ranked.sort((a, b) => a.total - b.total).map(({ candidate }) => candidate);
}
