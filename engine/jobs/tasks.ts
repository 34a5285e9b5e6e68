/** The kinds of task that any thread can do. Their settings, inputs and results are plain data. */

import { type ValidateOptions, Validator } from "../prove/validator.ts";
import type { Verdict } from "../prove/verdict.ts";
import { alphabetOf } from "../search/enumeration/alphabet.ts";
import { rearrangements } from "../search/enumeration/rearrangements.ts";
import { generalize, type GeneralizeOptions } from "../search/generalization/generalize.ts";
import { discoverer, type DiscoverOptions } from "../search/learning/discover.ts";
import type { GrammarOptions } from "../paper/workloads/domain_grammar.ts";
import { Costs, type CostTable } from "../language/costs.ts";
import type { Domain } from "../language/domain.ts";
import { labelledTerm } from "../language/expr.ts";
import { type Instance, sortedRule } from "../language/instances.ts";
import { type Goal, plainGoal, PlainRule } from "../language/terms/plain_rule.ts";
import type { Term } from "../language/terms/term.ts";
import { deriveChecked, type DeriveOptions } from "../rewrite/saturation/derive.ts";
import { simplifierOf, type SimplifyOptions } from "../rewrite/simplification/simplify.ts";
import { checkpoint, until } from "../support/checkpoint.ts";
import { InputError } from "../support/errors.ts";

const toRule = (goal: Goal) => PlainRule.from(goal);

/** Options with their costs as plain data. */
export type Portable<Options> = Omit<Options, "costs"> & { costs?: CostTable };

const withCosts = <O extends { costs?: CostTable }>(options: O) => ({
  ...options,
  costs: new Costs(options.costs),
});

/**
 * Each takes what all tasks of a job share, and gives the function for one task. A task that proves
 * things has a solver of its own, so that no answer depends on which thread had which task.
 */
export const TASKS = {
  validate:
    (domain: Domain, options: ValidateOptions & { deadline: number }) => async (chunk: Goal[]) => {
      using validator = new Validator(domain, { ...options, readable: true });
      const verdicts: Verdict[] = [];
      await until(options.deadline, async () => {
        for (const goal of chunk) verdicts.push(await validator.validate(toRule(goal)));
      });
      return verdicts;
    },
  derive(domain: Domain, settings: { rules: Goal[]; options: DeriveOptions }) {
    const rules = settings.rules.map(toRule);
    return (goal: Goal) => deriveChecked(domain, rules, goal, settings.options);
  },
  simplify(
    domain: Domain,
    settings: { rules: Goal[]; options: Portable<SimplifyOptions>; count: number },
  ) {
    const { rules, options, count } = settings;
    const simplify = simplifierOf(domain, rules.map(toRule), withCosts(options), count);
    return (term: Term) => {
      try {
        const result = simplify(term);
        return result.setback ? null : result;
      } catch (error) {
        // Errors lose their fields between threads, so the caller runs this term again.
        if (!(error instanceof InputError)) throw error;
        return null;
      }
    };
  },
  discover: (domain: Domain, options: Portable<DiscoverOptions>) =>
    discoverer(domain, withCosts(options)),
  rearrange(domain: Domain, options: GrammarOptions & { allowTested?: boolean }) {
    const isWanted = (candidate: Instance) =>
      options.allowTested ||
      typeof domain.spec.obligations?.(sortedRule(domain, candidate)) !== "string";
    const alphabet = alphabetOf(domain, options);
    return ({ term, isSpecial }: { term: Term; isSpecial: boolean }) =>
      rearrangements(domain, alphabet, { term: domain.exprOf(term), isSpecial }, isWanted).map((
        { parts },
      ) => parts.map(labelledTerm));
  },
  generalize: (domain: Domain, options: Portable<GeneralizeOptions>) => async (goal: Goal) => {
    const found = await generalize(domain, toRule(goal), withCosts(options));
    return { ...found, rule: plainGoal(found.rule) };
  },
};

export type Kind = keyof typeof TASKS;
export type SettingsOf<K extends Kind> = Parameters<(typeof TASKS)[K]>[1];
export type InputOf<K extends Kind> = Parameters<ReturnType<(typeof TASKS)[K]>>[0];
export type ResultOf<K extends Kind> = Awaited<ReturnType<ReturnType<(typeof TASKS)[K]>>>;

export interface Job {
  kind: Kind;
  settings: unknown;
  inputs: unknown[];
  /** The number of the next task that no thread has taken. */
  counter: Int32Array;
  /** Tasks that are not done by then have no result. */
  deadline: number;
  /** Whether somebody wants each result as it comes. */
  isWatched: boolean;
}

/** Takes task after task of a job, until none is left. */
export async function work(
  domain: Domain,
  job: Job,
  report: (index: number, result: unknown) => void,
): Promise<void> {
  const task = TASKS[job.kind](domain, job.settings as never);
  const next = () => Atomics.add(job.counter, 0, 1);
  await until(job.deadline, async () => {
    for (let index = next(); index < job.inputs.length; index = next()) {
      checkpoint();
      report(index, await task(job.inputs[index] as never));
      // A thread hears of the others' results only between tasks.
      if (job.isWatched) await new Promise((resolve) => setTimeout(resolve));
    }
  });
}
