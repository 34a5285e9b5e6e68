/**
 * `enumo synth`: in go a domain and a recipe, and out come rules.
 *
 * A recipe is a function that calls the stages of a `Run`. Each stage has the rules of the earlier
 * ones as its prior, shows progress, and can be saved and resumed. In
 *
 *     async (run) => {
 *       await run.infer("small", Workload.of("a (+ a 0)"));
 *       await run.infer("larger", Workload.of("a (+ (+ a 0) 0) (* a 1)"));
 *     }
 *
 * the second stage finds only the rule about `*`, as the first has explained the rest. `Run` is only
 * a front: each method calls the job of its name.
 */

import type { Domain } from "../language/domain.ts";
import { Metric, type Term } from "../language/terms/term.ts";
import type { Rule } from "../language/terms/rule.ts";
import { Ruleset } from "../paper/ruleset.ts";
import type { Workload } from "../paper/workload.ts";
import type { Grammar } from "../paper/workloads/domain_grammar.ts";
import type { Stage } from "../stages/stage.ts";
import { type RunOptions, type RunResult, type StageOptions, Stages } from "../stages/stages.ts";
import { InputError } from "../support/errors.ts";
import { orientStage, reverseStage } from "./directions.ts";
import { type ConditionalOptions, conditionalStages } from "./explore/conditional.ts";
import { type ExploreOptions, exploreStages } from "./explore/explore.ts";
import { type LearnOptions, learnStages, type Learnt, termsToLearnFrom } from "./learn/learn.ts";
import { fastForwardStage, inferStage, minimizeStage, recursiveStages } from "./paper_stages.ts";

/** A program that calls the stages of a run. If it returns rules, they are the run's result. */
export type Recipe = (run: Run) => Promise<Ruleset | void>;

export async function synthesize(
  domain: Domain,
  recipe: Recipe,
  options: RunOptions = {},
): Promise<RunResult> {
  const stages = new Stages(domain, options);
  const returned = await stages.inTime(() => recipe(new Run(stages)));
  if (stages.busyWith !== undefined) {
    throw new InputError(
      `the recipe returned during "${stages.busyWith}"; it has to await each stage`,
    );
  }
  const rules = returned instanceof Ruleset ? returned : stages.rules;
  return stages.finish(options.greedy ? await orientStage(stages, rules) : rules);
}

/** Finds rules for any domain that has an evaluator, from its signature and samples alone. */
export async function explore(
  domain: Domain,
  options: ExploreOptions & Omit<RunOptions, "timeout" | "journal"> = {},
): Promise<Ruleset> {
  return (await synthesize(domain, (run) => run.explore(options), options)).rules;
}

export class Run {
  readonly #stages: Stages;

  constructor(stages: Stages) {
    this.#stages = stages;
  }

  get domain(): Domain {
    return this.#stages.domain;
  }

  /** The rules found so far. */
  get rules(): Ruleset {
    return this.#stages.rules;
  }

  /** The rules that are taken as known. */
  get prior(): Ruleset {
    return this.#stages.prior;
  }

  get stages(): readonly Stage[] {
    return this.#stages.finished;
  }

  /** Takes more rules as known from here on. They are trusted, and not part of the result. */
  assume(rules: Iterable<Rule>): void {
    this.#stages.prior = this.prior.union(rules);
  }

  /** A stage of `inferRules`. */
  infer(name: string, workload: Workload, options: StageOptions = {}): Promise<Stage> {
    return inferStage(this.#stages, name, workload, options);
  }

  /** A stage of `fastForward`. */
  fastForward(name: string, workload: Workload, options: StageOptions = {}): Promise<Stage> {
    return fastForwardStage(this.#stages, name, workload, options);
  }

  /** A stage that validates and minimizes candidates from elsewhere. */
  minimize(name: string, rules: Iterable<Rule>, options: StageOptions = {}): Promise<Stage> {
    return minimizeStage(this.#stages, name, rules, options);
  }

  /** One stage for each size of `recursiveRules`. Returns their rules. */
  recursiveRules(
    name: string,
    grammar: Grammar,
    metric: Metric,
    n: number,
    options: StageOptions = {},
  ): Promise<Ruleset> {
    return recursiveStages(this.#stages, name, grammar, metric, n, options);
  }

  /** The stages of `explore`. Returns their rules. */
  explore(options: ExploreOptions = {}): Promise<Ruleset> {
    return this.#stages.rulesOf(() => exploreStages(this.#stages, options));
  }

  /** The stages of `inferConditionalRules`. Returns their rules. */
  inferConditional(
    name: string,
    terms: Workload,
    predicates: Workload,
    options: ConditionalOptions = {},
  ): Promise<Ruleset> {
    return conditionalStages(this.#stages, name, terms, predicates, options);
  }

  /** The stages of `learn`. The run keeps only the rules that pay, best first. */
  learn(terms: Workload | readonly Term[], options: LearnOptions = {}): Promise<Learnt> {
    return learnStages(this.#stages, termsToLearnFrom(this.domain, terms), options);
  }

  /** A stage that proves the way back of each rule that lacks it. Returns the rules with those. */
  addReverses(rules: Ruleset): Promise<Ruleset> {
    return reverseStage(this.#stages, rules);
  }

  /** A stage that makes a list of the rules for greedy rewriting. */
  orient(rules: Ruleset): Promise<Ruleset> {
    return orientStage(this.#stages, rules);
  }
}
