/**
 * Looks for a term on which greedy rewriting does not come to rest. It starts from left sides, and
 * narrows them: it makes them so specific that another rule matches what the first one gives.
 */

import { hasOnlyConsts, isLiteral } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import { freeAtomsOf, ruleBetween, type RuleParts } from "../../language/instances.ts";
import { type Input, seeded } from "../../language/sample_inputs.ts";
import type { Sort } from "../../language/sort.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import {
  atomsOf,
  isConstVariable,
  isVariable,
  mapAtoms,
  measure,
  positionsOf,
  replacedAt,
  sameTerm,
  showTerm,
  subtermAt,
  type Term,
  variableName,
} from "../../language/terms/term.ts";
import { type Loop, loopFrom } from "../../rewrite/greedy/loops.ts";
import { Endless, type Rewriter } from "../../rewrite/greedy/rewriter.ts";

/** How many left sides are tried in all, and how many times one is narrowed. */
const [MOST_PATTERNS, MOST_NARROWINGS] = [6000, 3];
/** How many choices of literals are tried for a left side, and from how many those are picked. */
const [CHOICES, DRAWS] = [3, 300];
const LARGEST = 40;

/** A left side, the conditions that it has to meet, and what the rules so far make of it. */
interface Path {
  start: Term;
  conditions: Term[];
  end: Term;
}

/** A loop has to use one of the `suspects`. Both are explicit parts of the rewriter's rules. */
export function findLoop(
  rewriter: Rewriter,
  suspects: readonly RuleParts[],
  all: readonly RuleParts[],
): Loop | undefined {
  const { domain } = rewriter;
  const byOperator = Map.groupBy(all, ([lhs]) => lhs[0]);
  let paths = suspects.map(([start, end, ...conditions]): Path => ({ start, end, conditions }));
  const seen = new Set<string>();
  for (let depth = 0; depth <= MOST_NARROWINGS && seen.size < MOST_PATTERNS; depth++) {
    for (const { start, conditions } of paths) {
      const key = showTerm(ruleBetween(domain, [[start, ...conditions], start])?.lhs ?? start);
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

function endless(rewriter: Rewriter, term: Term): Loop | undefined {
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
  byOperator: Map<Term, RuleParts[]>,
  depth: number,
): Generator<Path> {
  const apart = (term: Term) =>
    mapAtoms(term, (atom) => isVariable(atom) ? `?${depth}#${atom.slice(1)}` : atom);
  for (const place of positionsOf(end)) {
    const part = subtermAt(end, place);
    for (
      const parts of typeof part === "string" || hasOnlyConsts(domain, part)
        ? []
        : byOperator.get(part[0]) ?? []
    ) {
      const [lhs, rhs, ...condition] = parts.map(apart);
      const fill = unifier(domain, lhs, part);
      if (!fill || measure("atoms", fill(start)) > LARGEST) continue;
      yield {
        start: fill(start),
        conditions: [...conditions, ...condition].map(fill),
        end: fill(replacedAt(end, place, rhs)),
      };
    }
  }
}

/** The substitution that makes two explicit terms one. A computed subterm counts as a literal. */
function unifier(domain: Domain, one: Term, other: Term): ((term: Term) => Term) | undefined {
  const bound = new Map<string, Term>();
  const fill = (term: Term): Term =>
    mapAtoms(term, (atom) => bound.has(atom) ? fill(bound.get(atom)!) : atom);
  const bind = (variable: Term, term: Term) => {
    if (
      !isVariable(variable) || atomsOf(term).includes(variable) ||
      domain.sortOf(variable) !== domain.sortOf(term)
    ) return false;
    if (isConstVariable(variable) && !isLiteral(domain, term) && !hasOnlyConsts(domain, term)) {
      return false;
    }
    bound.set(variable, term);
    return true;
  };
  const unify = (...pair: Term[]): boolean => {
    const [a, b] = pair.map(fill);
    if (sameTerm(a, b) || bind(a, b) || bind(b, a)) return true;
    return typeof a !== "string" && typeof b !== "string" && a[0] === b[0] &&
      a.length === b.length && a.every((arg, i) => unify(arg, b[i]));
  };
  return unify(one, other) ? fill : undefined;
}

/** Terms that a left side matches: with plain variables wherever that will do, and then with one more literal. */
function* termsFor(domain: Domain, lhs: Term, conditions: Term[]): Generator<Term> {
  const variables = freeAtomsOf(domain, lhs);
  const needed = variables.filter((variable) =>
    isConstVariable(variable) || atomsOf(conditions).includes(variable)
  );
  const plain = (variable: string) =>
    domain.atom(variableName(variables.indexOf(variable)), domain.sortOf(variable));
  const tests = domain.canEvaluate(conditions)
    ? conditions.map((condition) => domain.evaluator(condition, needed))
    : [];
  const more = variables.filter((variable) => !needed.includes(variable)).map((
    variable,
  ) => [...needed, variable]);
  if (conditions.length > 0 && !needed.some(isConstVariable)) {
    yield mapAtoms(lhs, (atom) => variables.includes(atom) ? plain(atom) : atom);
  }
  for (const chosen of [needed, ...more]) {
    const sorts = chosen.map((variable) => domain.sortOf(variable));
    const choices = chosen.length === 0
      ? [[]]
      : literalChoices(domain, sorts).filter((input) =>
        tests.every((test) => domain.truthSort!.isTrue(test(input)))
      );
    for (const input of Iterator.from(choices).take(chosen === needed ? CHOICES : 1)) {
      yield mapAtoms(lhs, (atom) => {
        const place = chosen.indexOf(atom);
        return place >= 0
          ? domain.literalOf(input[place], sorts[place])!
          : variables.includes(atom)
          ? plain(atom)
          : atom;
      });
    }
  }
}

/** Short literals that are no corners come first: they read well, and other rules leave them alone. */
function* literalChoices(domain: Domain, sorts: Sort[]): Generator<Input> {
  const random = seeded(27);
  const pools = sorts.map((sort) => literalsOf(domain, sort));
  for (let draw = 0; draw < DRAWS && pools.every(({ length }) => length > 0); draw++) {
    yield pools.map((pool) => pool[Math.floor(random() * Math.min(pool.length, 4 + draw))]);
  }
}

const pools = new WeakMap<Sort, unknown[]>();

function literalsOf(domain: Domain, sort: Sort): unknown[] {
  return pools.getOrInsertComputed(sort, () => {
    const random = seeded(1);
    const drawn = sortedBy(
      Array.from({ length: 200 }, () => sort.random(random)),
      (value) => sort.show(value).length,
    );
    const values = distinctBy(
      [...sort.corners.slice(0, 3), ...drawn, ...sort.corners],
      (value) => sort.show(value),
    );
    return [...values.slice(3, 7), ...values].filter((value) =>
      domain.literalOf(value, sort) !== undefined
    );
  });
}
