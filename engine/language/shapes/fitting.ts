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
import type { Sort } from "../sort.ts";
import type { Agreement } from "../spec.ts";
import { conjunctsOf } from "../truth.ts";
import type { Scale } from "./draw.ts";

/** A domain is sparse if some operator has a value at less than this share of its inputs, as `matmul` has. */
const SPARSE_SHARE = 0.35;

/** How many new values may be tried. */
const TRIES = {
  /** In all, for each input that is asked for. */
  perInput: 60,
  /** To make one input fit, before starting again from another. */
  mending: 400,
  /** To change one variable of an input that fits. */
  changing: 12,
};

/** An input that fits is changed to give so many in all. Their shapes are mostly the same. */
const INPUTS_PER_START = 6;

const ODDS = {
  /**
   * Of keeping a change after which fewer subterms have values. In `(add (add a b) c)`, if `a` and `b` fit
   * each other and not `c`, neither can change alone without such a setback.
   */
  setback: 0.07,
  /** Of a variable's new value being that of another variable. */
  copy: 0.1,
  /** Of the new value being near one of the terms' constants. */
  near: 0.1,
  /** Of the new value being an operator's result on another variable. */
  derived: 0.15,
  /** Of the new value having another variable's shape. */
  alike: 0.4,
};

/** Whether random inputs seldom give terms values, and no prover makes up for that. Test inputs are then searched for. */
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
  /** How large to draw values. By default they are small. */
  scale?: Scale;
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

/** How many different values a search draws of a sort that has both `draw` and its own `random`. */
const POOL_SIZE = 8192;

/** For each sort, its values so far. */
const poolsOf = (domain: Domain): unknown[][] => domain.sorts.map(() => new Array(POOL_SIZE));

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
  readonly #pools: unknown[][];
  /** For each variable, the places of all that have its sort. */
  readonly #alike: number[][];
  /** Values that were computed are not computed with again, or they would grow without end. */
  #derived = new Set<unknown>();

  constructor(private domain: Domain, private fit: Fit, private sampler: Sampler) {
    const { terms, condition, variables } = fit;
    this.#pools = domain.once(poolsOf);
    const add = (term: Expr, mustHold: boolean, mayLack: boolean): number => {
      const args = term.args.map((arg) => add(arg, false, mayLack || term.operator!.lazy === true));
      const below = variablesIn(term).map((variable) => variables.indexOf(variable));
      return this.#steps.push({ term, args, below, mustHold, mayLack }) - 1;
    };
    for (const term of terms) add(term, false, false);
    for (const conjunct of conjunctsOf(domain, condition)) add(conjunct, true, false);
    this.#alike = variables.map(({ sort }) =>
      [...variables.keys()].filter((place) => variables[place].sort === sort)
    );
    const parts = condition ? [...terms, condition] : terms;
    this.#near = literalsIn(parts).length > 0 ? inputsNear(domain, { parts, variables }, 60) : [];
  }

  start(budget: Budget): Attempt | undefined {
    const { sampler } = this;
    this.#derived = new Set();
    const { variables } = this.fit;
    const first = this.domain.sorts.map((sort) =>
      variables.some((variable) => variable.sort === sort) ? this.#random(sort) : undefined
    );
    const isAlike = sampler.chance(ODDS.alike);
    let attempt = this.#attempt(
      variables.map(({ sort }) => this.#random(sort, isAlike ? first[sort.index] : undefined)),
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

  /** Most values are dropped at once for not fitting, so those that do not depend on `like` are made only once. */
  #random(sort: Sort, like?: unknown): unknown {
    const { sampler: { random }, fit: { scale } } = this;
    if (!sort.spec.draw || !sort.spec.random || scale) return sort.random(random, like, scale);
    const place = Math.floor(random() * POOL_SIZE);
    return this.#pools[sort.index][place] ??= sort.random(new Sampler(place).random);
  }

  #fits({ values }: Attempt): boolean {
    return values.length === this.#steps.length;
  }

  #redrawn(before: Attempt, place: number): Attempt {
    // V8 runs this faster than `with`.
    const input = before.input.slice();
    input[place] = this.#newValue(before.input, place);
    return this.#attempt(input, before, place);
  }

  #newValue(input: Input, place: number): unknown {
    const { sampler, fit: { variables } } = this;
    const { sort } = variables[place];
    const other = input[sampler.pick(this.#alike[place])];
    if (sampler.chance(ODDS.copy)) return other;
    if (this.#near.length > 0 && sampler.chance(ODDS.near)) return sampler.pick(this.#near)[place];
    if (sort.spec.draw) {
      return this.#random(sort, sampler.chance(ODDS.alike) ? other : undefined);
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
    for (const { term, args, below, mustHold, mayLack } of this.#steps) {
      const i = values.length;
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

/**
 * Inputs at which a rule could fail. Under `refines` those are the inputs at which its left side has a value,
 * and under `where-defined` those at which both sides have.
 */
export function* tellingInputs(
  domain: Domain,
  { lhs, rhs, condition, variables }: Instance,
  agreement: Agreement,
  count: number,
  seed = count,
  scale?: Scale,
): Generator<Input> {
  const wanted = {
    "everywhere": [[lhs], [rhs], [lhs, rhs]],
    "refines": [[lhs, rhs], [lhs]],
    "where-defined": [[lhs, rhs]],
  }[agreement];
  for (const terms of wanted) {
    yield* fittingInputs(
      domain,
      { terms, condition, variables, scale },
      Math.ceil(count / wanted.length),
      seed,
    );
  }
}
