/**
 * Test inputs for a rule that is proved only up to a size. Three kinds of fault hide beyond that size:
 *
 * - `(take ?a 9) ==> ?a` fails only at long lists, so values are drawn at sizes up to 32.
 * - `(eq ?a (cat ?b (rev ?b))) ==> (eq ?a (cat ?b ?b))` fails only where `?a` is built from `?b`, which no
 *   random list is. So variables are also given the values of subterms, and of operators applied to those.
 * - `(eq ?a (remove ?a ?b)) ==> (eq ?b (cat ?a ?a))` fails only where the lists overlap in one way, as `ab`
 *   and `aabb` do. So thousands of combinations of short values with two kinds of cell are tried.
 */

import { Budget } from "../../support/budget.ts";
import { hasValue } from "../comparison.ts";
import type { Domain } from "../domain.ts";
import { type Input, valueAt } from "../evaluate.ts";
import { subtermsOf } from "../expr.ts";
import type { Instance } from "../instances.ts";
import { apply } from "../operator.ts";
import { Sampler } from "../sampler.ts";
import type { Sort } from "../sort.ts";
import { bulkOf, MOST_BULK, type Scale, SIZES } from "./draw.ts";
import { tellingInputs } from "./fitting.ts";

/** With two kinds of cell, parts of a value often repeat. With forty, they seldom do. */
const [FEW_CELLS, MANY_CELLS] = [{ least: 0, most: 1 }, { least: -20, most: 20 }];

/** At each scale, so many inputs are drawn blindly, and so many more such that the sides have values. */
const STARTS = { blind: 6, fitting: 8 };
/** Each of those is changed so many times in a row, one variable at a time. */
const CHANGES = 4;

const ODDS = {
  /** Of a variable taking a subterm's value, and not an operator's result. */
  subterm: 0.55,
  /** Of an operator's argument being a subterm's value, and not a new one. */
  knownArgument: 0.75,
};

const COMBINATIONS = {
  /** How many values of each sort are combined, and their sizes. A pattern is often short, and a text longer. */
  values: 600,
  sizes: [2, 3, 3, 4, 4, 5, 6, 8],
  /** The `bulkOf` all the inputs together: some 25,000 inputs of three lists, and fewer of tensors. */
  bulk: 200_000,
};

export function* largeInputs(domain: Domain, instance: Instance): Generator<Input> {
  yield* grownInputs(domain, instance);
  if (instance.takes.some(isOursToChoose)) yield* combinations(domain, instance.takes);
}

/** A sort with its own `random` has chosen the values at which it is worth testing most. */
function isOursToChoose({ spec }: Sort): boolean {
  return spec.draw !== undefined && !spec.random;
}

function* combinations(domain: Domain, sorts: readonly Sort[]): Generator<Input> {
  const [sampler, budget] = [new Sampler(1), new Budget(COMBINATIONS.bulk)];
  const values = domain.once(valuesToCombine);
  for (let left = COMBINATIONS.values ** sorts.length; left > 0 && !budget.isSpent; left--) {
    const picked = sorts.map(({ index }) => sampler.pick(values[index]));
    for (const { bulk } of picked) budget.spend(Math.max(1, bulk));
    yield picked.map(({ value }) => value);
  }
}

/** For each sort of the domain. */
function valuesToCombine(domain: Domain): { value: unknown; bulk: number }[][] {
  const sampler = new Sampler(1);
  return domain.sorts.map((sort) =>
    Array.from({ length: COMBINATIONS.values }, () => {
      const scale = { size: sampler.pick(COMBINATIONS.sizes), cells: FEW_CELLS };
      const value = sort.random(sampler.random, undefined, scale);
      return { value, bulk: sort.spec.draw ? bulkOf(value) : 1 };
    })
  );
}

/** Small inputs come first, so that the first counterexample is one that a person can read. */
function* grownInputs(domain: Domain, instance: Instance): Generator<Input> {
  const sampler = new Sampler(1);
  const scales = SIZES.flatMap((size) =>
    [FEW_CELLS, MANY_CELLS].map((cells): Scale => ({ size, cells }))
  );
  for (const [seed, scale] of scales.entries()) {
    const blind = Array.from(
      { length: STARTS.blind },
      () => instance.takes.map((sort) => sort.random(sampler.random, undefined, scale)),
    );
    const fitting = tellingInputs(domain, instance, domain.agreement, STARTS.fitting, seed, scale);
    for (let input of [...blind, ...fitting]) {
      yield input;
      for (let i = 0; i < CHANGES; i++) {
        const next = withComputedValue(domain, instance, input, sampler, scale);
        if (!next) continue;
        input = next;
        yield input;
      }
    }
  }
}

/** The input with one variable computed from the others. Undefined if that gave no value, or too large a one. */
function withComputedValue(
  domain: Domain,
  { parts, variables }: Instance,
  input: Input,
  sampler: Sampler,
  scale: Scale,
): Input | undefined {
  const variable = sampler.pick(
    variables.filter(({ sort }) => isOursToChoose(sort)),
  );
  if (!variable) return undefined;
  const subterms = subtermsOf(parts);
  const drawn = (sort: Sort) => sort.random(sampler.random, undefined, scale);
  const valueAmong = (terms: typeof subterms, sort: Sort) => {
    const term = sampler.pick(terms.filter((term) => term.sort === sort));
    return term ? valueAt(term, variables, input) : drawn(sort);
  };
  const result = () => {
    const operator = sampler.pick(
      domain.operators.filter(({ gives, evaluate, isLong }) =>
        gives === variable.sort && evaluate && !isLong
      ),
    );
    const args = operator?.takes.map((sort) =>
      sampler.chance(ODDS.knownArgument) ? valueAmong(subterms, sort) : drawn(sort)
    );
    return args?.every(isUsable) ? apply(operator, args) : undefined;
  };
  const value = sampler.chance(ODDS.subterm)
    ? valueAmong(subterms.filter((term) => term !== variable), variable.sort)
    : result();
  return isUsable(value) ? input.with(variables.indexOf(variable), value) : undefined;
}

function isUsable(value: unknown): boolean {
  return hasValue(value) && bulkOf(value) <= MOST_BULK;
}
