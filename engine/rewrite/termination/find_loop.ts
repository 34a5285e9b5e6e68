/**
 * Looks for a term on which greedy rewriting does not come to rest. It starts from left sides and
 * narrows them, so that another rule matches what the first one gives. With `(f ?x) ==> (g ?x)` and
 * `(g 0) ==> (f 0)`, the pattern `(f ?x)` narrows to `(f 0)`, which loops.
 */

import { hasValue } from "../../language/comparison.ts";
import { hasOnlyConsts } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import { holdsAt, valueAt } from "../../language/evaluate.ts";
import {
  type Expr,
  isLeaf,
  isLiteral,
  isLiteralVariable,
  type Literal,
  mapLeaves,
  positionsOf,
  replacedAt,
  sameExpr,
  showExpr,
  sortsOf,
  substitute,
  type Substitution,
  substitutionOf,
  subtermAt,
  subtermsOf,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { inOrder, type Instance } from "../../language/instances.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { Sampler } from "../../language/sampler.ts";
import type { Sort } from "../../language/sort.ts";
import { variableName } from "../../language/terms/term.ts";
import { conjunctsOf } from "../../language/truth.ts";
import { type Loop, loopFrom } from "../greedy/loops.ts";
import { Endless, type Rewriter } from "../greedy/rewriter.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";

/** How many left sides are tried in all, and how many times one is narrowed. */
const [MOST_PATTERNS, MOST_NARROWINGS] = [6000, 3];
/** How many choices of literals are tried for a left side, and from how many those are picked. */
const [CHOICES, DRAWS] = [3, 300];
const LARGEST = 40;

/**
 * How many choices of literals that fail a condition are improved, and by how many changes each.
 */
const [CLIMBS, MOVES] = [8, 60];

/** A left side, the conditions that it has to meet, and what the rules so far make of it. */
interface Path {
  start: Expr;
  conditions: Expr[];
  end: Expr;
}

/**
 * `suspects` are the rules that no order fits, one of which any loop must use. `all` are those that
 * can fire.
 */
export function findLoop(
  rewriter: Rewriter,
  suspects: readonly Instance[],
  all: readonly Instance[],
): Loop | undefined {
  const { domain } = rewriter;
  const byOperator = Map.groupBy(all, ({ lhs }) => lhs.operator);
  let paths = suspects.map(({ parts: [start, end, ...conditions] }): Path => ({
    start,
    end,
    conditions,
  }));
  const seen = new Set<string>();
  for (let depth = 0; depth <= MOST_NARROWINGS && seen.size < MOST_PATTERNS; depth++) {
    for (const { start, conditions } of paths) {
      const names = inOrder(domain, variablesIn([start, ...conditions]));
      const key = showExpr([start, ...conditions].map((term) => substitute(term, names)));
      if (seen.has(key) || seen.size >= MOST_PATTERNS) continue;
      seen.add(key);
      for (const term of termsFor(domain, start, conditions)) {
        occasionalCheckpoint();
        const loop = endless(rewriter, term);
        if (loop) return loop;
      }
    }
    const each = Math.ceil(MOST_PATTERNS / MOST_NARROWINGS / paths.length);
    paths = paths.flatMap((path) => narrowed(domain, path, byOperator, depth).take(each).toArray());
  }
}

function endless(rewriter: Rewriter, term: Expr): Loop | undefined {
  try {
    rewriter.rewrite(term);
  } catch (error) {
    if (!(error instanceof Endless)) throw error;
    const loop = loopFrom(rewriter, term);
    return loop.kind === "unknown" ? undefined : loop;
  }
}

function* narrowed(
  domain: Domain,
  { start, conditions, end }: Path,
  byOperator: Map<NamedOperator | undefined, Instance[]>,
  depth: number,
): Generator<Path> {
  const apart = (term: Expr) =>
    mapLeaves(
      term,
      (leaf) =>
        leaf.kind === "variable"
          ? domain.fresh(`${depth}${leaf.name}`, leaf.sort, leaf.onlyLiterals)
          : leaf,
    );
  for (const place of positionsOf(end)) {
    const part = subtermAt(end, place);
    for (const { parts } of hasOnlyConsts(part) ? [] : byOperator.get(part.operator) ?? []) {
      const [lhs, rhs, ...condition] = parts.map(apart);
      const fill = unifier(lhs, part);
      if (!fill || fill(start).atoms > LARGEST) continue;
      yield {
        start: fill(start),
        conditions: [...conditions, ...condition].map(fill),
        end: fill(replacedAt(end, place, rhs)),
      };
    }
  }
}

/** The substitution that makes two terms one. A computed subterm counts as a literal. */
function unifier(one: Expr, other: Expr): ((term: Expr) => Expr) | undefined {
  const bound: Substitution = new Map();
  const fill = (term: Expr): Expr =>
    mapLeaves(term, (leaf) => bound.has(leaf) ? fill(bound.get(leaf)!) : leaf);
  const bind = (variable: Expr, term: Expr) => {
    if (variable.kind !== "variable" || variable.sort !== term.sort) return false;
    if (variablesIn(term).includes(variable)) return false;
    if (variable.onlyLiterals && !isLiteral(term) && !hasOnlyConsts(term)) return false;
    bound.set(variable, term);
    return true;
  };
  const unify = (...pair: Expr[]): boolean => {
    const [a, b] = pair.map(fill);
    if (sameExpr(a, b) || bind(a, b) || bind(b, a)) return true;
    return !isLeaf(a) && a.operator === b.operator &&
      a.args.every((arg, i) => unify(arg, b.args[i]));
  };
  return unify(one, other) ? fill : undefined;
}

/** Terms that a left side matches: with plain variables wherever that will do, and then with one more literal. */
function* termsFor(domain: Domain, lhs: Expr, conditions: Expr[]): Generator<Expr> {
  const variables = variablesIn(lhs);
  const plain = variables.map(({ sort }, i) => domain.variable(variableName(i), sort));
  const filled = (chosen: Variable[], literals: Expr[]) =>
    substitute(lhs, substitutionOf([...variables, ...chosen], [...plain, ...literals]));
  const needed = variables.filter((variable) =>
    variable.onlyLiterals || variablesIn(conditions).includes(variable)
  );
  const tests = domain.canEvaluate(conditions) ? conditions : [];
  if (conditions.length > 0 && !needed.some(isLiteralVariable)) yield filled([], []);
  const more = variables.filter((one) => !needed.includes(one)).map((one) => [...needed, one]);
  for (const chosen of [needed, ...more]) {
    const choices = literalsMeeting(
      domain,
      chosen,
      tests.flatMap((test) => conjunctsOf(domain, test)),
    );
    for (const literals of choices.take(chosen === needed && needed.length > 0 ? CHOICES : 1)) {
      yield filled(chosen, literals);
    }
  }
}

/**
 * Literals for the variables at which the tests hold. Random literals seldom satisfy an equation
 * such as `(eq ?c (shl ?d 2))`. So a variable may take the value of a part of a test, if no fewer
 * tests then hold.
 */
function* literalsMeeting(
  domain: Domain,
  variables: Variable[],
  tests: Expr[],
): Generator<Literal[]> {
  const valuesOf = (literals: Literal[]) => literals.map(({ value }) => value);
  const failing = (literals: Literal[]) =>
    tests.filter((test) => !holdsAt(test, variables, valuesOf(literals)));
  const choices = () => literalChoices(domain, sortsOf(variables));
  yield* choices().filter((literals) => failing(literals).length === 0);
  const sampler = new Sampler(1);
  for (let literals of choices().take(tests.length > 0 ? CLIMBS : 0)) {
    let left = failing(literals);
    for (let move = 0; move < MOVES && left.length > 0; move++) {
      const test = sampler.pick(left);
      const variable = sampler.pick(variablesIn(test));
      if (!variable) return;
      const part = sampler.pick(subtermsOf(test).filter(({ sort }) => sort === variable.sort));
      const literal = domain.literalOf(valueAt(part, variables, valuesOf(literals)), part.sort);
      const next = literal ? literals.with(variables.indexOf(variable), literal) : literals;
      const after = failing(next);
      if (after.length <= left.length) [literals, left] = [next, after];
    }
    if (left.length === 0) yield literals;
  }
}

/** Short literals that are no corners come first: they read well, and other rules leave them alone. */
function* literalChoices(domain: Domain, sorts: Sort[]): Generator<Literal[]> {
  const sampler = new Sampler(27);
  const pools = sorts.map((sort) => domain.once(shortLiterals)[sort.index]);
  for (let draw = 0; draw < DRAWS && pools.every(({ length }) => length > 0); draw++) {
    yield pools.map((pool) => sampler.pick(pool.slice(0, 4 + draw)));
  }
}

/** For each sort, the literals to try, in order. */
function shortLiterals(domain: Domain): Literal[][] {
  return domain.sorts.map((sort) => {
    const sampler = new Sampler(1);
    const drawn = Array.from({ length: 200 }, () => sampler.value(sort)).filter(hasValue);
    const short = sortedBy(drawn, (value) => sort.show(value).length);
    const values = distinctBy(
      [...sort.corners.slice(0, 3), ...short, ...sort.corners],
      (value) => sort.show(value),
    );
    return [...values.slice(3, 7), ...values].flatMap((value) =>
      domain.literalOf(value, sort) ?? []
    );
  });
}
