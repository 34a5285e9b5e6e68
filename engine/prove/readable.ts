/**
 * Where inputs are searched for, the first counterexample may be large tensors or tables. This looks for one
 * that a person can read: a short one, and one that the domain can demonstrate.
 */

import type { Domain } from "../language/domain.ts";
import type { Input } from "../language/evaluate.ts";
import { type Instance, sortedRule } from "../language/instances.ts";
import type { Counterexample, Refuter } from "../language/refuter.ts";
import { sampleInputs, Sampler } from "../language/sampler.ts";
import { tellingInputs } from "../language/shapes/fitting.ts";
import type { Sort } from "../language/sort.ts";
import { lowest, sortedBy, sum } from "../support/collections.ts";

/** A witness of at most so many characters is left as it is. */
const SHORT = 40;

/** How many more inputs are searched for other counterexamples, and how many of the shortest are shrunk. */
const [SEARCHED, SHRUNK] = [2400, 12];

/** How many values are tried in place of each variable's. */
const REPLACEMENTS = 150;

/** The doubt of a counterexample that the domain cannot demonstrate. */
const NO_SCRIPT = 1000;

export function readable(
  domain: Domain,
  refuter: Refuter,
  instance: Instance,
  found: Counterexample,
): Counterexample {
  const { variables, takes } = instance;
  const { demonstrate } = domain.spec;
  const first = variables.map((variable) => refuter.inputOf(found).get(variable));
  const length = (input: Input) => sum(input.map((value, i) => lengthOf(takes[i], value)));
  if (!demonstrate && length(first) <= SHORT) return found;

  const [fails, differs] = [instance.failure(domain.agreement), instance.failure("where-defined")];
  const others = [
    sampleInputs(takes, 130, 20),
    tellingInputs(domain, instance, domain.agreement, SEARCHED),
  ].values().flatMap((some) => some);
  const failing = [first, ...others.filter(fails).take(10 * SHRUNK)];
  const shown = (input: Input) =>
    demonstrate?.(
      sortedRule(domain, instance),
      new Map(variables.map(({ name }, i) => [name, input[i]])),
    );
  /** What a script shows counts first. Then, two different values say more than one value and none. */
  const weakness = (input: Input) => {
    const demonstration = shown(input);
    const doubt = demonstration ? demonstration.doubt ?? 0 : NO_SCRIPT;
    return 2 * doubt + (differs(input) ? 0 : 1);
  };
  const byWeakness = Map.groupBy(failing, weakness);
  const least = Math.min(...byWeakness.keys());
  const isGood = (input: Input) => fails(input) && weakness(input) <= least;
  const starts = sortedBy(byWeakness.get(least)!, length).slice(0, SHRUNK);
  const best = lowest(starts.map((input) => shrunk(takes, input, isGood)), length)!;
  const { doubt: _, ...demonstration } = shown(best) ?? {};
  return { ...refuter.test(instance, [best]).counterexample ?? found, ...demonstration };
}

/**
 * Replaces each value by the shortest one at which the input is still good. Candidates come from
 * the sort's own corners and `random`, since a value that we cut down ourselves might be malformed.
 */
function shrunk(sorts: readonly Sort[], start: Input, isGood: (input: Input) => boolean): Input {
  const sampler = new Sampler(1);
  let input = start;
  for (const place of [...sorts.keys(), ...sorts.keys()]) {
    const sort = sorts[place];
    const drawn = Array.from(
      { length: REPLACEMENTS },
      (_, i) => sort.random(sampler.random, i % 2 === 0 ? input[place] : undefined),
    );
    const length = (value: unknown) => lengthOf(sort, value);
    const most = length(input[place]);
    const shorter = sortedBy(
      [...sort.corners, ...drawn].filter((value) => length(value) < most),
      length,
    );
    input = shorter.values().map((value) => input.with(place, value)).find(isGood) ?? input;
  }
  return input;
}

/** A literal is easier to read than anything else. */
function lengthOf(sort: Sort, value: unknown): number {
  const text = sort.show(value);
  return sort.spec.draw && sort.literal(text) !== undefined ? text.length / 10 : text.length;
}
