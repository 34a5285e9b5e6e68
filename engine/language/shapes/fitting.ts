/**
 * Finds inputs at which terms have values. Random tensors seldom fit together, so this works from the
 * leaves up: where an operator has no value, a variable below it is drawn again. Once all fits, one
 * variable is changed at a time. It needs nothing of a domain but its random values.
 */

import { Budget } from "../../support/budget.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { hasValue } from "../comparison.ts";
import type { Domain } from "../domain.ts";
import type { Input } from "../evaluate.ts";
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

/** An input, and the values of the first steps there. The step at `reached` has none, or does not hold. */
interface Attempt {
  input: unknown[];
  values: unknown[];
  reached: number;
}

/** The evaluation of one subterm. */
interface Step {
  term: Expr;
  /** The places of its arguments among the steps, and a list to gather their values in. */
  args: number[];
  operands: unknown[];
  /** The places of its variables in an input. */
  below: number[];
  /** Whether it is a conjunct of the condition. */
  mustHold: boolean;
  /** Whether it is under a lazy operator, and so needs no value. */
  mayLack: boolean;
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
    if (!search.start(budget)) continue;
    for (let i = 0; i < INPUTS_PER_START && found < count; i++) {
      found++;
      yield search.input;
      if (fit.variables.length === 0) return;
      search.change(budget);
    }
  }
}

/** How many different values a search draws of a sort that has both `draw` and its own `random`. */
const POOL_SIZE = 8192;

/** For each sort that has a pool, its values so far. */
const poolsOf = (domain: Domain): (unknown[] | undefined)[] =>
  domain.sorts.map(({ spec }) => spec.draw && spec.random && new Array(POOL_SIZE).fill(undefined));

class FitSearch {
  /** The subterms, each after its arguments. */
  readonly #steps: Step[] = [];
  /** A search makes millions of attempts, so it writes each in the place of the last one that it dropped. */
  #current: Attempt = { input: [], values: [], reached: 0 };
  #next: Attempt = { input: [], values: [], reached: 0 };
  readonly #near: Input[];
  readonly #pools: (unknown[] | undefined)[];
  /** For each variable, the places of all that have its sort. */
  readonly #alike: number[][];
  /** Values that were computed are not computed with again, or they would grow without end. */
  #derived = new Set<unknown>();

  constructor(private domain: Domain, private fit: Fit, private sampler: Sampler) {
    const { terms, condition, variables } = fit;
    this.#pools = fit.scale ? [] : domain.once(poolsOf);
    const add = (term: Expr, mustHold: boolean, mayLack: boolean): number => {
      const args = term.args.map((arg) => add(arg, false, mayLack || term.operator!.lazy === true));
      const below = variablesIn(term).map((variable) => variables.indexOf(variable));
      return this.#steps.push({ term, args, operands: [], below, mustHold, mayLack }) - 1;
    };
    for (const term of terms) add(term, false, false);
    for (const conjunct of conjunctsOf(domain, condition)) add(conjunct, true, false);
    this.#alike = variables.map(({ sort }) =>
      [...variables.keys()].filter((place) => variables[place].sort === sort)
    );
    const parts = condition ? [...terms, condition] : terms;
    this.#near = literalsIn(parts).length > 0 ? inputsNear(domain, { parts, variables }, 60) : [];
  }

  get input(): Input {
    return this.#current.input.slice();
  }

  /** Draws an input and mends it. False if it could not be made to fit. */
  start(budget: Budget): boolean {
    const { sampler } = this;
    this.#derived = new Set();
    const { variables } = this.fit;
    const first = this.domain.sorts.map((sort) =>
      variables.some((variable) => variable.sort === sort) ? this.#random(sort) : undefined
    );
    const isAlike = sampler.chance(ODDS.alike);
    this.#next.input = variables.map(({ sort }) =>
      this.#random(sort, isAlike ? first[sort.index] : undefined)
    );
    this.#current.reached = 0;
    this.#evaluate();
    this.#accept();
    for (let tries = 0; this.#current.reached < this.#steps.length; tries++) {
      const { below } = this.#steps[this.#current.reached];
      budget.spend(below.length > 0 ? 1 : TRIES.mending);
      if (tries === TRIES.mending || below.length === 0) return false;
      const reached = this.#redraw(sampler.pick(below));
      if (reached >= this.#current.reached || sampler.chance(ODDS.setback)) this.#accept();
    }
    return true;
  }

  /** Each variable gets another value, if one fits. */
  change(budget: Budget): void {
    for (let place = 0; place < this.fit.variables.length; place++) {
      for (let tries = 0; tries < TRIES.changing; tries++) {
        budget.spend();
        if (this.#redraw(place) < this.#steps.length) continue;
        this.#accept();
        break;
      }
    }
  }

  /** Most values are dropped at once for not fitting, so those that do not depend on `like` are made only once. */
  #random(sort: Sort, like?: unknown): unknown {
    const { sampler: { random }, fit: { scale } } = this;
    const pool = this.#pools[sort.index];
    if (!pool) return sort.random(random, like, scale);
    const place = Math.floor(random() * POOL_SIZE);
    return pool[place] ??= sort.random(new Sampler(place).random);
  }

  #accept(): void {
    const dropped = this.#current;
    this.#current = this.#next;
    this.#next = dropped;
  }

  /** Makes the next attempt, which has a new value for one variable. Gives the step that it reached. */
  #redraw(place: number): number {
    const { input } = this.#current;
    for (let i = 0; i < input.length; i++) this.#next.input[i] = input[i];
    this.#next.input[place] = this.#newValue(input, place);
    return this.#evaluate(place);
  }

  #newValue(input: Input, place: number): unknown {
    const { sampler, fit: { variables } } = this;
    const { sort } = variables[place];
    const other = input[sampler.pick(this.#alike[place])];
    if (sampler.chance(ODDS.copy)) return other;
    if (this.#near.length > 0 && sampler.chance(ODDS.near)) return sampler.pick(this.#near)[place];
    if (this.#pools[sort.index] || sort.spec.draw) {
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

  /** Evaluates the next attempt. The current one's values are kept, unless they rest on the variable that has `changed`. */
  #evaluate(changed = -1): number {
    occasionalCheckpoint();
    const { input, values } = this.#next;
    const before = this.#current;
    let i = 0;
    for (; i < this.#steps.length; i++) {
      const { term, args, operands, below, mustHold, mayLack } = this.#steps[i];
      if (i < before.reached && !below.includes(changed)) {
        values[i] = before.values[i];
        continue;
      }
      for (let j = 0; j < args.length; j++) operands[j] = values[args[j]];
      const value = term.kind === "variable"
        ? input[below[0]]
        : isLeaf(term)
        ? term.value
        : apply(term.operator, operands);
      if (mustHold ? !term.sort.isTrue(value) : !mayLack && !hasValue(value)) break;
      values[i] = value;
    }
    this.#next.reached = i;
    return i;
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
