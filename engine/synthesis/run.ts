/**
 * Synthesis puts the other folders together. In go a domain and a recipe, and out come rules.
 *
 * A recipe is a function that calls the stages of a `Run`. Each stage has the rules of the earlier
 * ones as its prior, shows progress, and can be saved and resumed. In
 *
 *     async (run) => {
 *       await run.infer("small", Workload.of("a (+ a 0)"));
 *       await run.infer("larger", Workload.of("a (+ (+ a 0) 0) (* a 1)"));
 *     }
 *
 * the second stage finds only the rule about `*`, as the first has explained the rest. The methods
 * are in `infer.ts` and `fast_forward.ts`, which are the paper's, and in the files beside them.
 */

import { createHash } from "node:crypto";
import type { EGraph } from "../dsl/egraph.ts";
import { recursiveWorkloads } from "../dsl/grammar.ts";
import type { Rule } from "../dsl/rule.ts";
import { type Outcome, Ruleset } from "../dsl/ruleset.ts";
import { Workload } from "../dsl/workload.ts";
import type { Coverage } from "../enumeration/coverage.ts";
import { orient } from "../greedy/orient.ts";
import type { Costs } from "../language/costs.ts";
import type { Domain } from "../language/domain.ts";
import { explicitTerms } from "../language/instances.ts";
import { trustedRules } from "../proving/trusted.ts";
import type { ValidateOptions } from "../proving/validator.ts";
import type { StopReason } from "../saturation/scheduler.ts";
import { select } from "../selection/select.ts";
import { checkpoint, type CheckpointHook, withCheckpoints } from "../support/checkpoint.ts";
import { Limits } from "../support/limits.ts";
import { type PhaseTimes, phaseTimes, timed } from "../support/stopwatch.ts";
import { asTerm } from "../terms/syntax.ts";
import { mapAtoms, type Metric, showTerm, type Term } from "../terms/term.ts";
import type { Grammar } from "../workloads/domain_grammar.ts";
import type { StageRunner } from "./budget.ts";
import { type ConditionalOptions, inferConditionalWith } from "./conditional.ts";
import { type ExploreOptions, exploreWith } from "./explore.ts";
import { fastForward } from "./fast_forward.ts";
import { chooseAmong, inferRules } from "./infer.ts";
import { type LearnOptions, type Learnt, learnWith } from "./learn.ts";
import type { EGraphRole, StrategyOptions } from "./steps.ts";

/** A program that calls the stages of a run. If it returns rules, they are the run's result. */
export type Recipe = (run: Run) => Promise<Ruleset | void>;

/** What is known of a stage before it runs. */
export interface StagePlan {
  /** Counts from 1. */
  number: number;
  name: string;
  kind: "infer" | "fast-forward" | "minimize";
  limits: Limits;
  terms: number;
}

export interface Stage extends StagePlan {
  /** The e-classes that candidates were drawn from. */
  classes: number;
  /** Why the last run of rules on the workload stopped. */
  stop?: StopReason;
  /** Every candidate, with its fate. */
  outcomes: Outcome[];
  rules: Ruleset;
  seconds: number;
  phases: PhaseTimes;
  /** Whether the stage was read from a saved run instead of computed. */
  resumed?: boolean;
}

export interface StageOptions extends Omit<StrategyOptions, "onEGraph" | "onOutcome"> {
  /** Stands in for the rules of the earlier stages. */
  prior?: Iterable<Rule>;
}

/** Where finished stages are kept. `inputs` is a digest of all that a stage depends on. */
export interface Journal {
  recall(plan: StagePlan, inputs: string): Stage | undefined;
  /** Notes an e-graph of the stage under way. */
  sketch(role: EGraphRole, egraph: EGraph): void;
  record(stage: Stage, inputs: string, terms: readonly Term[], prior: Iterable<Rule>): void;
  finish(result: RunResult): void;
}

export interface RunOptions extends ValidateOptions {
  /** Rules that are taken as known, and are not part of the result. */
  prior?: Iterable<Rule>;
  allowTested?: boolean;
  /** Stops the run at the first safe point after this many seconds. */
  timeout?: number;
  /** Ends with rules for an optimizer that has no e-graph: in order, and sure to terminate. */
  greedy?: boolean;
  /** The costs that such rules lower. */
  costs?: Costs;
  /** How many threads `explore` and `learn` may use. The default is the cores. */
  jobs?: number;
  journal?: Journal;
  /** Called often; `done` and `total` count candidates, once there are any. */
  onProgress?(stage: StagePlan, done?: number, total?: number): void;
  onStage?(stage: Stage): void;
}

export interface RunResult {
  rules: Ruleset;
  stages: readonly Stage[];
  /** Every candidate that got a fate, in a stage that was cut short too. */
  outcomes: readonly Outcome[];
  /** The rules that were taken as known, by the recipe too. */
  prior: Ruleset;
  /** What the last `explore` covered, if it got that far. */
  coverage?: Coverage;
  /** What the last `learn` gained. */
  learnt?: Learnt;
  /** Whether the timeout cut the run short. The rules are valid all the same. */
  partial: boolean;
}

class Timeout extends Error {}

/** Z3's work on a new form of a rule, as a share of the usual. There are many, and few are missed. */
const ORIENTING_EFFORT = 0.1;

type Strategy = (workload: Workload, prior: Ruleset, options: StrategyOptions) => Promise<Ruleset>;

export class Run {
  readonly #stages: Stage[] = [];
  #deadline: number;
  #prior: Ruleset;
  #rules: Ruleset;
  #underWay?: Stage;
  #coverage?: Coverage;
  #learnt?: Learnt;

  constructor(readonly domain: Domain, private options: RunOptions = {}) {
    this.#prior = new Ruleset(domain, options.prior);
    this.#rules = new Ruleset(domain);
    this.#deadline = performance.now() + 1000 * (options.timeout ?? Infinity);
  }

  /** The rules found so far. */
  get rules(): Ruleset {
    return this.#rules;
  }

  /** The rules that are taken as known. */
  get prior(): Ruleset {
    return this.#prior;
  }

  get stages(): readonly Stage[] {
    return this.#stages;
  }

  /** The candidates that have their fates, in the stage under way too. */
  get outcomes(): Outcome[] {
    return [...this.#stages, this.#underWay].flatMap((stage) => stage?.outcomes ?? []);
  }

  get coverage(): Coverage | undefined {
    return this.#coverage;
  }

  get learnt(): Learnt | undefined {
    return this.#learnt;
  }

  /** Takes more rules as known from here on. They are trusted, and not part of the result. */
  assume(rules: Iterable<Rule>): void {
    this.#prior = this.#prior.union(rules);
  }

  /** A stage of `inferRules`. */
  infer(name: string, workload: Workload, options: StageOptions = {}): Promise<Stage> {
    const strategy: Strategy = (...args) => inferRules(this.domain, ...args);
    return this.#stage(name, "infer", Limits.synthesis, workload, options, strategy);
  }

  /** A stage of `fastForward`. */
  fastForward(name: string, workload: Workload, options: StageOptions = {}): Promise<Stage> {
    const strategy: Strategy = (...args) => fastForward(this.domain, ...args);
    const { limits } = trustedRules(this.domain);
    return this.#stage(name, "fast-forward", limits, workload, options, strategy);
  }

  /** A stage that validates and minimizes candidates from elsewhere. */
  minimize(name: string, candidates: Iterable<Rule>, options: StageOptions = {}): Promise<Stage> {
    const rules = new Ruleset(this.domain, candidates);
    const strategy: Strategy = async (_, prior, { limits, minimizeLimits, keep, ...rest }) =>
      new Ruleset(
        this.domain,
        await select(rules.filter(keep ?? Boolean), prior, {
          ...limits,
          ...minimizeLimits,
          ...rest,
        }),
      );
    return this.#stage(name, "minimize", Limits.synthesis, Workload.of(), options, strategy, rules);
  }

  /** The stages of `explore`. Returns their rules. */
  async explore(options: ExploreOptions = {}): Promise<Ruleset> {
    const [first, runner] = [this.#stages.length, this.#stageRunner("", options)];
    await exploreWith(runner, { greedy: this.options.greedy, ...options }, (coverage) => {
      this.#coverage = coverage;
    });
    return this.#rulesSince(first);
  }

  /** The stages of `inferConditionalRules`. Returns their rules. */
  async inferConditional(
    name: string,
    workload: Workload,
    predicates: Workload,
    options: ConditionalOptions = {},
  ): Promise<Ruleset> {
    const first = this.#stages.length;
    await inferConditionalWith(
      this.#stageRunner(`${name}, `, options),
      workload,
      predicates,
      options,
    );
    return this.#rulesSince(first);
  }

  /** Stages that learn from terms. The run keeps only the rules that pay, best first. */
  async learn(terms: Workload | readonly Term[], options: LearnOptions = {}): Promise<Learnt> {
    const earlier = this.#rules;
    const given = terms instanceof Workload ? terms.force(this.domain) : terms.map(asTerm);
    await learnWith(
      this.#stageRunner("", {}),
      given,
      { greedy: this.options.greedy, ...options },
      (learnt) => {
        this.#learnt = learnt;
        this.#rules = earlier.union(learnt.rules);
      },
    );
    return this.#learnt!;
  }

  /** A last stage, that makes a list for greedy rewriting of the rules and of the candidates that they made redundant. */
  async orient(rules: Ruleset): Promise<Ruleset> {
    const { domain, outcomes } = this;
    const { costs, effort = 1 } = this.options;
    const equations = rules.union(
      outcomes.filter(({ fate }) => fate === "redundant").map(({ rule }) => rule),
    );
    const verdicts = new Map(
      outcomes.flatMap(({ rule, verdict }) => verdict ? [[rule.key, verdict]] : []),
    );
    const strategy: Strategy = async (_, prior, { allowTested, onOutcome }) => {
      const all = await orient(domain, [...equations], {
        costs,
        prior,
        allowTested,
        verdicts,
        effort: ORIENTING_EFFORT * effort,
      });
      for (const outcome of all) onOutcome?.(outcome);
      return new Ruleset(
        domain,
        all.filter(({ fate }) => fate === "chosen").map(({ rule }) => rule),
      );
    };
    // Rules that may loop are no result, so this stage runs after a time-out too.
    this.#deadline = Infinity;
    return (await this.#stage(
      "greedy",
      "minimize",
      Limits.synthesis,
      Workload.of(),
      { prior: [] },
      strategy,
      equations,
    )).rules;
  }

  #rulesSince(first: number): Ruleset {
    return new Ruleset(this.domain, this.#stages.slice(first).flatMap(({ rules }) => [...rules]));
  }

  #stageRunner(prefix: string, { keep }: Pick<StageOptions, "keep">): StageRunner {
    const threads = { jobs: this.options.jobs, onProgress: checkpoint };
    return {
      domain: this.domain,
      effort: this.options.effort,
      known: () => this.#prior.union(this.#rules),
      search: async (name, terms, find) => {
        const strategy: Strategy = async (workload, prior, { onEGraph, onOutcome }) => {
          using egraph = workload.toEGraph(this.domain);
          onEGraph?.("compressed", egraph);
          const outcomes = await find(
            threads,
            (rule) => !prior.has(rule) && (keep?.(rule) ?? true),
          );
          for (const outcome of outcomes) onOutcome?.(outcome);
          return new Ruleset(
            this.domain,
            outcomes.filter(({ fate }) => fate === "chosen").map(({ rule }) => rule),
          );
        };
        // In an e-graph a variable has a plain name.
        const workload = Workload.from(
          terms.map((term) => mapAtoms(term, (atom) => atom.replace(/^\?#/, ""))),
        );
        return (await this.#stage(
          prefix + name,
          "infer",
          Limits.synthesis,
          workload,
          { keep },
          strategy,
        )).rules;
      },
      prepare: (name, work) => {
        const plan: StagePlan = {
          number: this.#stages.length + 1,
          name: prefix + name,
          kind: "infer",
          limits: Limits.synthesis,
          terms: 0,
        };
        return withCheckpoints(this.#safePoint(plan), () => Promise.resolve(work(threads)));
      },
      stage: async (name, terms, candidates, { effort = 1, ...options }) => {
        const { jobs } = this.options;
        const strategy: Strategy = (workload, prior, given) =>
          chooseAmong(this.domain, candidates, workload, prior, { ...given, jobs });
        const settings = { ...options, keep, effort: effort * (this.options.effort ?? 1) };
        return (await this.#stage(
          prefix + name,
          "infer",
          Limits.synthesis,
          Workload.from(terms),
          settings,
          strategy,
          candidates,
        )).outcomes;
      },
    };
  }

  #safePoint(plan?: StagePlan): CheckpointHook {
    return (done, total) => {
      if (performance.now() > this.#deadline) throw new Timeout();
      if (plan) this.options.onProgress?.(plan, done, total);
    };
  }

  /** One stage for each size of `recursiveRules`. Returns their rules. */
  async recursiveRules(
    name: string,
    grammar: Grammar,
    metric: Metric,
    n: number,
    options: StageOptions = {},
  ): Promise<Ruleset> {
    const workloads = recursiveWorkloads(grammar, metric, n, this.domain);
    let found = new Ruleset(this.domain);
    for (const [i, workload] of workloads.entries()) {
      const prior = options.prior && [...options.prior, ...found];
      const stage = await this.infer(`${name}, ${metric} ${i + 1}`, workload, {
        ...options,
        prior,
      });
      found = found.union(stage.rules);
    }
    return found;
  }

  async #stage(
    name: string,
    kind: Stage["kind"],
    usualLimits: Limits,
    workload: Workload,
    options: StageOptions,
    strategy: Strategy,
    candidates: Iterable<Rule> = [],
  ): Promise<Stage> {
    const { journal, allowTested, effort, onStage } = this.options;
    const [start, startPhases] = [performance.now(), phaseTimes()];
    const terms = await withCheckpoints(
      this.#safePoint(),
      () => Promise.resolve(explicitTerms(this.domain, workload.force(this.domain))),
    );
    if (this.domain.spec.sorts) workload = Workload.from(terms);
    const prior = this.#prior.union(options.prior ?? this.#rules);
    const { iterations, nodes, matches } = { ...usualLimits, ...options.limits };
    const limits = { iterations, nodes, matches };
    const plan = { number: this.#stages.length + 1, name, kind, limits, terms: terms.length };
    const settings = [options.minimizeLimits, options.prefer, options.assume, String(options.keep)];
    const inputs = journal ? timed("save", () => digest(terms, [prior, candidates], settings)) : "";

    let stage = journal?.recall(plan, inputs);
    if (!stage) {
      const draft = { ...plan, classes: 0, outcomes: [] as Outcome[] } as Stage;

      this.#underWay = draft;
      const rules = await withCheckpoints(this.#safePoint(plan), () => {
        checkpoint();
        return strategy(workload, prior, {
          allowTested,
          effort,
          ...options,
          limits,
          onEGraph(role, egraph) {
            if (role !== "merged") draft.classes = egraph.classCount;
            draft.stop = egraph.report?.stop;
            journal?.sketch(role, egraph);
          },
          onOutcome: (outcome) => {
            draft.outcomes.push(outcome);
            // Kept at once, so that a timeout loses no rule.
            if (outcome.fate === "chosen") this.#rules = this.#rules.union([outcome.rule]);
          },
        });
      });
      const seconds = (performance.now() - start) / 1000;
      stage = { ...draft, rules, seconds, phases: phaseTimes(startPhases) };
      this.#underWay = undefined;
      journal?.record(stage, inputs, terms, this.#prior);
    }
    this.#rules = this.#rules.union(stage.rules);
    this.#stages.push(stage);
    onStage?.(stage);
    return stage;
  }
}

function digest(terms: readonly Term[], rulesets: Iterable<Rule>[], settings: unknown): string {
  const keys = rulesets.map((rules) => Array.from(rules, (rule) => rule.key));
  return createHash("sha256").update(showTerm(terms)).update(JSON.stringify([keys, settings]))
    .digest("hex");
}

/** Runs a recipe. */
export async function synthesize(
  domain: Domain,
  recipe: Recipe,
  options: RunOptions = {},
): Promise<RunResult> {
  const run = new Run(domain, options);
  let [returned, partial] = [undefined as unknown, false];
  try {
    returned = await recipe(run);
  } catch (error) {
    if (!(error instanceof Timeout)) throw error;
    partial = true;
  }
  const rules = returned instanceof Ruleset ? returned : run.rules;
  // Learnt rules go down already, and are in the order of what they gain.
  const isInOrder = !options.greedy || run.learnt?.rules.size === rules.size;
  const result = {
    rules: isInOrder ? rules : await run.orient(rules),
    stages: run.stages,
    outcomes: run.outcomes,
    prior: run.prior,
    coverage: run.coverage,
    learnt: run.learnt,
    partial,
  };
  options.journal?.finish(result);
  return result;
}

/** Finds rules for any domain that has an evaluator, from its signature and samples alone. */
export async function explore(
  domain: Domain,
  options: ExploreOptions & Omit<RunOptions, "timeout" | "journal"> = {},
): Promise<Ruleset> {
  return (await synthesize(domain, (run) => run.explore(options), options)).rules;
}

/** Finds the rules that make the terms cheaper than the `prior` rules leave them. */
export function learn(
  domain: Domain,
  terms: Workload | readonly Term[],
  options: LearnOptions & Omit<RunOptions, "timeout" | "journal"> = {},
): Promise<Learnt> {
  return new Run(domain, options).learn(terms, options);
}

/** Finds rules between the workload's terms that hold under the `predicates`, or under two of them. */
export function inferConditionalRules(
  domain: Domain,
  workload: Workload,
  predicates: Workload,
  prior: Iterable<Rule> = [],
  options: ConditionalOptions & Pick<RunOptions, "allowTested" | "effort"> = {},
): Promise<Ruleset> {
  return new Run(domain, { ...options, prior }).inferConditional(
    "conditions",
    workload,
    predicates,
    options,
  );
}
