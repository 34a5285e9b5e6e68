/**
 * Inputs for each case that a proof may have split on. Random inputs seldom reach a case such as
 * x > 100, so this works as a fuzzer does: it keeps each input that is in a new case, and changes those.
 */

import { hasValue } from "./comparison.ts";
import type { Domain } from "./domain.ts";
import { Columns, type Input } from "./evaluate.ts";
import { isLeaf, subtermsOf, symbolsIn } from "./expr.ts";
import type { Instance } from "./instances.ts";
import { apply } from "./operator.ts";
import { inputsNear, Sampler } from "./sampler.ts";
import type { Sort } from "./sort.ts";

const ROUNDS = 12;
const INPUTS_PER_ROUND = 40;

/** All the inputs that were tried, so that each case that was reached has several. */
export function inputsByCase(domain: Domain, instance: Instance): Input[] {
  const { caseOf } = domain.spec;
  const { variables, takes } = instance;
  if (!caseOf || variables.length === 0) return [];
  const sampler = new Sampler(variables.length);
  const within = subtermsOf(instance.parts);
  const applications = within.filter((term) => !isLeaf(term));
  // The rule's own operators lead to the edges of its cases, and folded ones keep values exact.
  const names = symbolsIn(instance.parts);
  const operators = domain.operators.filter(({ name, folds, evaluate, lazy }) =>
    (names.has(name) || folds) && evaluate && !lazy
  );

  /** For each combination of the applications' cases, an input, with the values that the subterms have there. */
  const reached = new Map<string, { input: Input; values: unknown[] }>();
  const change = (): Input => {
    // The cases that were reached last are the rarest, and lead to most others.
    const { input, values } =
      [...reached.values()][Math.floor(Math.sqrt(sampler.random()) * reached.size)];
    const place = sampler.pick([...takes.keys()]);
    const draw = (sort: Sort) => {
      const known = values.filter((value, i) => hasValue(value) && within[i].sort === sort);
      return sampler.knownOrCorner(sort, known, 0.7);
    };
    const operator = sampler.pick(operators.filter(({ gives }) => gives === takes[place]));
    if (operator && sampler.chance(0.4) && operator.takes[0] === takes[place]) {
      const moved = apply(operator, operator.takes.map(draw).with(0, input[place]));
      if (hasValue(moved)) return input.with(place, moved);
    }
    const value = operator && sampler.chance(0.8)
      ? apply(operator, operator.takes.map(draw))
      : draw(takes[place]);
    return hasValue(value) ? input.with(place, value) : input;
  };

  const tried: Input[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const inputs = reached.size === 0
      ? inputsNear(domain, instance, INPUTS_PER_ROUND)
      : Array.from({ length: INPUTS_PER_ROUND }, change);
    const columns = new Columns(variables, inputs);
    const all = within.map((term) => columns.keep(term));
    const args = applications.map((term) => term.args.map((arg) => columns.of(arg)));
    for (const [row, input] of inputs.entries()) {
      const key = args.map((own) => caseOf(own.map((column) => column[row]).filter(hasValue))).join(
        " ",
      );
      reached.getOrInsertComputed(key, () => ({ input, values: all.map((column) => column[row]) }));
    }
    tried.push(...inputs);
  }
  return tried;
}
