/**
 * Chooses, once for each domain, where the inputs of its tests come from.
 *
 * Mostly they are drawn: corner values, random values, and values near a rule's constants. That fails
 * where operators seldom have a value, as `matmul` has none for most pairs of random tensors. In such a
 * domain, inputs are searched for.
 */

import { inputsByCase } from "./case_inputs.ts";
import type { Domain } from "./domain.ts";
import type { Input } from "./evaluate.ts";
import { type Expr, sortsOf } from "./expr.ts";
import type { Instance } from "./instances.ts";
import { inputsNear, mixedInputs, sampleInputs } from "./sampler.ts";
import { type Fit, fittingInputs, isSparse, tellingInputs } from "./shapes/fitting.ts";
import type { Agreement } from "./spec.ts";

export interface DomainInputs {
  /** A few hundred inputs, which refute nearly every false rule. */
  first(rule: Instance, agreement: Agreement): Iterable<Input>;
  /** Up to about four times `count` more, for a rule that has no proof or whose proof is to be checked. */
  further(rule: Instance, count: number, effort: number): Iterable<Input>;
  /** Examples to fit a precondition to. `parts` are the terms whose constants matter. */
  forConditions(fit: Fit, parts: readonly Expr[]): Iterable<Input>;
  /** Inputs at which some terms have values. There are none if drawn inputs will do. */
  searched(fit: Fit, count: number): Iterable<Input>;
}

export function domainInputs(domain: Domain): DomainInputs {
  return domain.once(choose);
}

const choose = (domain: Domain) => isSparse(domain) ? bySearching(domain) : byDrawing(domain);

/** Rules whose variables have the same sorts get the same samples, so those are drawn once. */
function samplesBySorts(corners: number, randoms: number): (rule: Instance) => Input[] {
  const bySorts = new Map<string, Input[]>();
  return ({ takes }) => {
    const key = takes.map(({ index }) => index).join();
    return bySorts.getOrInsertComputed(key, () => sampleInputs(takes, corners, randoms));
  };
}

function byDrawing(domain: Domain): DomainInputs {
  return {
    first: samplesBySorts(350, 100),
    further: (rule, count) => [
      ...sampleInputs(rule.takes, 2 * count, count),
      ...inputsNear(domain, rule, Math.min(2000, 2 * count)),
      ...inputsByCase(domain, rule),
    ],
    forConditions: ({ variables }, parts) => [
      ...mixedInputs(sortsOf(variables), 640, domain.operators),
      ...inputsNear(domain, { parts, variables }, 128),
    ],
    searched: () => [],
  };
}

function bySearching(domain: Domain): DomainInputs {
  const samples = samplesBySorts(130, 20);
  return {
    *first(rule, agreement) {
      yield* samples(rule);
      yield* tellingInputs(domain, rule, agreement, 200);
    },
    *further(rule, count, effort) {
      // A search costs far more than a draw, and a rule about shapes also gets the bounded check.
      const share = Math.min(1, effort) / (hasShapes(rule) ? 4 : 2);
      yield* inputsNear(domain, rule, count / 8);
      yield* tellingInputs(domain, rule, domain.agreement, Math.ceil(share * count));
    },
    forConditions: (fit) => fittingInputs(domain, fit, 2000),
    searched: (fit, count) => fittingInputs(domain, fit, count),
  };
}

/** Whether some variable of a rule has a shape, as a tensor has, and each other one has few values. */
export function hasShapes({ takes }: Instance): boolean {
  return takes.some(({ spec }) => spec.draw) && takes.every(({ spec }) => spec.draw || spec.values);
}
