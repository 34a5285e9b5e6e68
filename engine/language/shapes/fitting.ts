/**
 * Finds inputs at which terms have values. Random tensors seldom fit together, so this works from the
 * leaves up: where an operator has no value, a variable below it is drawn again. Once all fits, one
 * variable is changed at a time. It needs nothing of a domain but its random values.
 */

import { Budget } from "../../support/budget.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { hasValue } from "../comparison.ts";
import type { Domain } from "../domain.ts";
import { type Input, valueAt } from "../evaluate.ts";
import { type Expr, isLeaf, literalsIn, type Variable, variablesIn } from "../expr.ts";
import type { Instance } from "../instances.ts";
import { apply } from "../operator.ts";
import { inputsNear, sampleInputs, Sampler } from "../sampler.ts";
import type { Agreement } from "../spec.ts";
import { conjunctsOf } from "../truth.ts";

/** A domain is sparse if some operator has a value at less than this share of its inputs. */
const SPARSE_SHARE = 0.35;

const TRIES = {
  /** For each input that is asked for. */
  perInput: 60,
  /** To mend one input, before starting from another. */
  mending: 400,
  /** To change one variable of an input that fits. */
  changing: 12,
};

/** So many inputs come of one start. Their shapes are mostly the same. */
const INPUTS_PER_START = 6;

const ODDS = {
  /** Of a change that undoes some of the fitting so far, being kept. Without those, two wrong shapes would hold each other. */
  setback: 0.07,
  /** Of a new value being another variable's, near one of the terms' constants, or computed from the others. */
  copy: 0.1,
  near: 0.1,
  derived: 0.15,
  /** Of its having another variable's shape. */
  alike: 0.4,
};

/** Whether inputs have to be searched for. A solver or a prover needs none. */
export function isSparse(domain: Domain): boolean {
  return domain.once(findSparse);
}

function findSparse(domain: Domain): boolean {
  const { prove, fastForwarding } = domain.spec;
  if (domain.sorts.some(({ spec }) => spec.draw)) return true;
  return !domain.solver && !prove && !fastForwarding && domain.operators.some((operator) => {
    const inputs = operator.isLong ? [] : sampleInputs(operator.takes, 0, 100);
    return inputs.filter((input) => apply(operator, input) !== undefined).length <
      SPARSE_SHARE * inputs.length;
  });
}

export interface Fit {
  /** These have to have values, and the condition has to hold. */
  terms: readonly Expr[];
  condition?: Expr;
  variables: readonly Variable[];
}

/** An input, with the values of as many steps as have one there. */
interface Attempt {
  input: Input;
  values: unknown[];
}

/** Up to `count` inputs. The search gives up sooner where it finds none. */
export function* fittingInputs(
  domain: Domain,
  fit: Fit,
  count: number,
  seed = count,
): Generator<Input> {
  const search = new FitSearch(domain, fit, new Sampler(seed));
  const budget = new Budget(TRIES.perInput * count);
  for (let found = 0; found < count && !budget.isSpent;) {
    let attempt = search.start(budget);
    for (let i = 0; attempt && i < INPUTS_PER_START && found < count; i++) {
      found++;
      yield attempt.input;
      if (fit.variables.length === 0) return;
      attempt = search.changed(attempt, budget);
    }
  }
}

class FitSearch {
  /** The subterms, each after its arguments. */
  readonly #steps: {
    term: Expr;
    args: number[];
    below: number[];
    mustHold: boolean;
    mayLack: boolean;
  }[] = [];
  readonly #near: Input[];
  /** Values that were computed are not computed with again, or they would grow without end. */
  #derived = new Set<unknown>();

  constructor(private domain: Domain, private fit: Fit, private sampler: Sampler) {
    const { terms, condition, variables } = fit;
    const add = (term: Expr, mustHold: boolean, mayLack: boolean): number => {
      const args = term.args.map((arg) => add(arg, false, mayLack || term.operator!.lazy === true));
      const below = variablesIn(term).map((variable) => variables.indexOf(variable));
      return this.#steps.push({ term, args, below, mustHold, mayLack }) - 1;
    };
    for (const term of terms) add(term, false, false);
    for (const conjunct of conjunctsOf(domain, condition)) add(conjunct, true, false);
    const parts = condition ? [...terms, condition] : terms;
    this.#near = literalsIn(parts).length > 0 ? inputsNear(domain, { parts, variables }, 60) : [];
  }

  start(budget: Budget): Attempt | undefined {
    const { sampler } = this;
    this.#derived = new Set();
    const { variables } = this.fit;
    const first = this.domain.sorts.map((sort) =>
      variables.some((variable) => variable.sort === sort) ? sampler.value(sort) : undefined
    );
    const isAlike = sampler.chance(ODDS.alike);
    let attempt = this.#attempt(
      variables.map(({ sort }) =>
        sort.random(sampler.random, isAlike ? first[sort.index] : undefined)
      ),
    );
    for (let tries = 0; !this.#fits(attempt); tries++) {
      const { below } = this.#steps[attempt.values.length];
      budget.spend(below.length > 0 ? 1 : TRIES.mending);
      if (tries === TRIES.mending || below.length === 0) return undefined;
      const next = this.#redrawn(attempt, sampler.pick(below));
      if (next.values.length >= attempt.values.length || sampler.chance(ODDS.setback)) {
        attempt = next;
      }
    }
    return attempt;
  }

  /** Each variable gets another value, if one fits. */
  changed(attempt: Attempt, budget: Budget): Attempt {
    for (const place of attempt.input.keys()) {
      for (let tries = 0; tries < TRIES.changing; tries++) {
        budget.spend();
        const next = this.#redrawn(attempt, place);
        if (!this.#fits(next)) continue;
        attempt = next;
        break;
      }
    }
    return attempt;
  }

  #fits({ values }: Attempt): boolean {
    return values.length === this.#steps.length;
  }

  #redrawn(before: Attempt, place: number): Attempt {
    return this.#attempt(
      before.input.with(place, this.#newValue(before.input, place)),
      before,
      place,
    );
  }

  #newValue(input: Input, place: number): unknown {
    const { sampler, fit: { variables } } = this;
    const { sort } = variables[place];
    const other = sampler.pick(input.filter((_, i) => variables[i].sort === sort));
    if (sampler.chance(ODDS.copy)) return other;
    if (this.#near.length > 0 && sampler.chance(ODDS.near)) return sampler.pick(this.#near)[place];
    if (sort.spec.draw) {
      return sort.random(sampler.random, sampler.chance(ODDS.alike) ? other : undefined);
    }
    if (sort.spec.values || this.#derived.has(other) || !sampler.chance(ODDS.derived)) {
      return sampler.value(sort, 0.1);
    }
    const operator = sampler.pick(
      this.domain.operators.filter(({ takes, gives, isLong }) =>
        gives === sort && takes.includes(sort) && !isLong
      ),
    );
    const value = operator &&
      apply(operator, operator.takes.map((own) => own === sort ? other : sampler.value(own)));
    this.#derived.add(value);
    return hasValue(value) ? value : other;
  }

  /** What is known from `before` is kept, unless it rests on the variable that has `changed`. */
  #attempt(input: Input, before?: Attempt, changed?: number): Attempt {
    occasionalCheckpoint();
    const values: unknown[] = [];
    for (const [i, { term, args, below, mustHold, mayLack }] of this.#steps.entries()) {
      const value = before && i < before.values.length && !below.includes(changed!)
        ? before.values[i]
        : isLeaf(term)
        ? valueAt(term, this.fit.variables, input)
        : apply(term.operator, args.map((arg) => values[arg]));
      if (mustHold ? !term.sort.isTrue(value) : !mayLack && !hasValue(value)) break;
      values.push(value);
    }
    return { input, values };
  }
}

/** Inputs that can refute a rule: where the side has a value that obliges the other, or both have. */
export function* tellingInputs(
  domain: Domain,
  { lhs, rhs, condition, variables }: Instance,
  agreement: Agreement,
  count: number,
  seed = count,
): Generator<Input> {
  const wanted = {
    "everywhere": [[lhs], [rhs], [lhs, rhs]],
    "refines": [[lhs, rhs], [lhs]],
    "where-defined": [[lhs, rhs]],
  }[agreement];
  for (const terms of wanted) {
    yield* fittingInputs(
      domain,
      { terms, condition, variables },
      Math.ceil(count / wanted.length),
      seed,
    );
  }
}
