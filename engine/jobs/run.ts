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

import { trustedRules } from "../prove/trusted.ts";
import type { ValidateOptions } from "../prove/validator.ts";
import type { Coverage } from "../search/enumeration/coverage.ts";
import { select } from "../paper/selection/select.ts";
import type { Grammar } from "../paper/workloads/domain_grammar.ts";
import type { Costs } from "../language/costs.ts";
import type { Domain } from "../language/domain.ts";
import { type Expr, labelledTerm, type Leaf, mapLeaves } from "../language/expr.ts";
import { labelledTerms } from "../language/instances.ts";
import { asTerm } from "../language/terms/syntax.ts";
import type { Metric, Term } from "../language/terms/term.ts";
import {
  checkpoint,
  type CheckpointHook,
  deadlineIn,
  Timeout,
  withCheckpoints,
} from "../support/checkpoint.ts";
import { Limits } from "../support/limits.ts";
import { phaseTimes, timed } from "../support/stopwatch.ts";
import { Audit, type Audited, type AuditOptions } from "./audit/audit.ts";
import type { Optimizer } from "./audit/subject.ts";
import type { EGraph } from "../paper/egraph.ts";
import { recursiveWorkloads } from "../paper/grammar.ts";
import type { Rule } from "../paper/rule.ts";
import { type Outcome, Ruleset } from "../paper/ruleset.ts";
import { Workload } from "../paper/workload.ts";
import type { StageRunner } from "./explore/budget.ts";
import { type ConditionalOptions, inferConditionalWith } from "./explore/conditional.ts";
import { missingReverses, orientFound, proveReverses } from "./directions.ts";
import { type ExploreOptions, exploreWith } from "./explore/explore.ts";
import { fastForward } from "../paper/fast_forward.ts";
import { chooseAmong, inferRules } from "../paper/infer.ts";
import { type LearnOptions, type Learnt, learnWith } from "./learn.ts";
import { digestOfInputs, type Stage, type StagePlan } from "../stages/stage.ts";
import type { EGraphRole, StrategyOptions } from "../paper/strategy.ts";

/** A program that calls the stages of a run. If it returns rules, they are the run's result. */
export type Recipe = (run: Run) => Promise<Ruleset | void>;

export interface StageOptions extends Omit<StrategyOptions, "onEGraph" | "onOutcome"> {
  /** Stands in for the rules of the earlier stages. */
  prior?: Iterable<Rule>;
}

/** Where finished stages are kept. `inputs` is a digest of all that a stage depends on. */
export interface Journal {
  recall(plan: StagePlan, inputs: string): Stage | undefined;
  /** A saved stage that has this one's number, and is to be kept though it is another. */
  outdated?(plan: StagePlan, inputs: string): Stage | undefined;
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
  /** `share` is about how much of an `explore` or a `learn` was done before this stage, from 0 to 1. */
  onStage?(stage: Stage, share?: number): void;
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
  /** What the last `audit` found. */
  audited?: Audited;
  /** Whether the timeout cut the run short. The rules are valid all the same. */
  partial: boolean;
}

/** After a time-out, putting the rules so far in order may take this long. */
const GRACE_MS = 1000;

type Strategy = (workload: Workload, prior: Ruleset, options: StrategyOptions) => Promise<Ruleset>;

export class Run {
  #share?: number;
  readonly #stages: Stage[] = [];
  #deadline: number;
  #prior: Ruleset;
  #rules: Ruleset;
  #underWay?: Stage;
  #coverage?: Coverage;
  #learnt?: Learnt;
  #audit?: Audit;

  constructor(readonly domain: Domain, private options: RunOptions = {}) {
    this.#prior = new Ruleset(domain, options.prior);
    this.#rules = new Ruleset(domain);
    this.#deadline = deadlineIn(options.timeout);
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
  learn(terms: Workload | readonly Term[], options: LearnOptions = {}): Promise<Learnt> {
    return this.#learn(
      terms instanceof Workload ? terms.force(this.domain) : terms.map(asTerm),
      options,
    );
  }

  async #learn(
    terms: readonly Term[],
    options: LearnOptions,
    optimize?: (terms: readonly Expr[]) => Promise<Expr[]>,
  ): Promise<Learnt> {
    const earlier = this.#rules;
    const keep = (learnt: Learnt) => {
      this.#learnt = learnt;
      this.#rules = earlier.union(learnt.rules);
    };
    await learnWith(
      this.#stageRunner("", {}),
      terms,
      { greedy: this.options.greedy, ...options },
      keep,
      optimize,
    );
    return this.#learnt!;
  }

  /** Stages that try terms on an optimizer, and then learn the rules that it lacks. */
  async audit(optimizer: Optimizer, options: AuditOptions = {}): Promise<Ruleset> {
    const audit = new Audit(this.#stageRunner("", {}), optimizer, options);
    this.#audit = audit;
    const terms = await audit.run();
    return (await this.#learn(
      terms.map(labelledTerm),
      { costs: options.costs },
      (some) => audit.optimized(some),
    )).rules;
  }

  get audited(): Audited | undefined {
    return this.#audit?.report;
  }

  /** A stage that proves the way back of each rule that lacks it. Returns the rules with those. */
  async addReverses(rules: Ruleset): Promise<Ruleset> {
    const reverses = missingReverses(rules);
    return rules.union(
      await this.#settle(
        "both ways",
        reverses,
        ({ effort }) => proveReverses(reverses, { effort, jobs: this.options.jobs }),
      ),
    );
  }

  /** A last stage, which makes a list for greedy rewriting. Rules that may loop are no result, so it runs after a time-out too. */
  orient(rules: Ruleset): Promise<Ruleset> {
    const deadline = this.#deadline + GRACE_MS;
    this.#deadline = Infinity;
    const { outcomes, options: { costs } } = this;
    return this.#settle(
      "greedy",
      rules,
      (options) =>
        orientFound(rules, outcomes, { ...options, costs, prior: this.#prior, deadline }),
    );
  }

  /** A stage with no workload, whose candidates get their fates from `judge`. Returns the chosen ones. */
  async #settle(
    name: string,
    given: Ruleset,
    judge: (options: StrategyOptions) => Promise<Outcome[]>,
  ): Promise<Ruleset> {
    const strategy: Strategy = async (_workload, _prior, options) =>
      chosenOf(this.domain, await judge(options), options);
    return (await this.#stage(
      name,
      "minimize",
      Limits.synthesis,
      Workload.of(),
      {},
      strategy,
      given,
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
      allowTested: this.options.allowTested,
      lastMoment: this.#deadline + GRACE_MS,
      advance: (share) => this.#share = share,
      known: () => this.#prior.union(this.#rules),
      search: async (name, terms, find) => {
        const strategy: Strategy = async (workload, prior, { onEGraph, onOutcome }) => {
          using egraph = workload.toEGraph(this.domain);
          onEGraph?.("compressed", egraph);
          const outcomes = await find(
            threads,
            (rule) => !prior.has(rule) && (keep?.(rule) ?? true),
          );
          return chosenOf(this.domain, outcomes, { onOutcome });
        };
        // In an e-graph a variable has a plain name.
        const plain = (leaf: Leaf) =>
          leaf.kind === "variable"
            ? this.domain.variable(leaf.name.replace(/^\?#/, ""), leaf.sort)
            : leaf;
        const workload = Workload.from(terms.map((term) => labelledTerm(mapLeaves(term, plain))));
        return (await this.#stage(
          prefix + name,
          "infer",
          Limits.synthesis,
          workload,
          { keep },
          strategy,
        )).rules;
      },
      judge: async (name, work) => {
        await this.#settle(name, new Ruleset(this.domain), work);
        return this.#stages.at(-1)!.outcomes;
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
          Workload.from(terms.map(labelledTerm)),
          settings,
          strategy,
          candidates,
        )).outcomes;
      },
    };
  }

  #safePoint(plan?: StagePlan): CheckpointHook {
    return (done, total) => {
      if (Date.now() > this.#deadline) throw new Timeout();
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
    const { journal, allowTested, effort } = this.options;
    const [start, startPhases] = [performance.now(), phaseTimes()];
    const terms = await withCheckpoints(
      this.#safePoint(),
      () => Promise.resolve(labelledTerms(this.domain, workload.force(this.domain))),
    );
    if (this.domain.spec.sorts) workload = Workload.from(terms);
    const prior = this.#prior.union(options.prior ?? this.#rules);
    const { iterations, nodes, matches } = { ...usualLimits, ...options.limits };
    const limits = { iterations, nodes, matches };
    const plan = { number: this.#stages.length + 1, name, kind, limits, terms: terms.length };
    const settings = [options.minimizeLimits, options.prefer, options.assume, String(options.keep)];
    const inputs = journal
      ? timed("save", () => digestOfInputs(terms, [prior, candidates], settings))
      : "";

    for (let old; (old = journal?.outdated?.(plan, inputs)); plan.number++) this.#keep(old);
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
    this.#keep(stage);
    return stage;
  }

  #keep(stage: Stage): void {
    this.#rules = this.#rules.union(stage.rules);
    this.#stages.push(stage);
    this.options.onStage?.(stage, this.#share);
    this.#share = undefined;
  }
}

/** Reports each outcome, and gives the rules that were chosen. */
function chosenOf(domain: Domain, outcomes: Outcome[], { onOutcome }: StrategyOptions): Ruleset {
  for (const outcome of outcomes) onOutcome?.(outcome);
  return new Ruleset(
    domain,
    outcomes.filter(({ fate }) => fate === "chosen").map(({ rule }) => rule),
  );
}
