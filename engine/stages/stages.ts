/**
 * Runs a job's work in stages, so that it shows progress, stops on time, and can be resumed.
 *
 * There is one way to run a stage: recall it from the journal if that has it, or else do the work
 * and save it. Each stage has the rules of the earlier ones as its prior. A job keeps whatever else
 * it needs to go on, such as a digest of an optimizer's answers, in the stage's `note`.
 */

import { type Context, contextOf, type Settings } from "../language/context.ts";
import type { Domain } from "../language/domain.ts";
import type { Expr } from "../language/expr.ts";
import type { EGraph } from "../paper/egraph.ts";
import type { StrategyOptions } from "../paper/options.ts";
import { chosenAmong, type Outcome } from "../paper/outcome.ts";
import type { Rule } from "../language/terms/rule.ts";
import { Ruleset } from "../paper/ruleset.ts";
import type { EGraphRole, Listeners } from "../paper/strategy.ts";
import { before, Timeout, withCheckpoints } from "../support/checkpoint.ts";
import { Limits, limitsOr } from "../support/limits.ts";
import { phaseTimes, timed } from "../support/stopwatch.ts";
import { digestOfInputs, type Stage, type StagePlan } from "./stage.ts";

/** Where finished stages are kept. `inputs` is a digest of all that a stage depends on. */
export interface Journal {
  recall(plan: StagePlan, inputs: string): Stage | undefined;
  /**
   * A stage of an older release that has this plan's number but other inputs. It is kept as it is.
   */
  outdated(plan: StagePlan, inputs: string): Stage | undefined;
  /** Adds an e-graph to the stage under way. `record` saves it. */
  addEGraph(role: EGraphRole, egraph: EGraph): void;
  record(stage: Stage, inputs: string, terms: readonly Expr[], prior: Iterable<Rule>): void;
  finish(result: RunResult): void;
}

export interface RunOptions extends Settings {
  /** Rules that are taken as known, and are not part of the result. */
  prior?: Iterable<Rule>;
  journal?: Journal;
  /** Called often during a stage; `done` and `total` count candidates, once there are any. */
  onStageProgress?(stage: Pick<Stage, "number" | "name">, done?: number, total?: number): void;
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
  coverage?: { text: string };
  /** Whether the time-out cut the run short. The rules are valid all the same. */
  partial: boolean;
}

export interface StageOptions extends Omit<StrategyOptions, "onOutcome"> {
  /** Stands in for the rules of the earlier stages. */
  prior?: Iterable<Rule>;
}

/** All that a stage's result depends on. A saved stage is recalled only if these are the same. */
export interface StageInputs extends StageOptions {
  name: string;
  kind: Stage["kind"];
  terms?: readonly Expr[];
  candidates?: Iterable<Rule>;
}

/** A stage's work reports its rules through `options.onOutcome`, and returns its note. */
export type StageWork<Note> = (
  prior: Ruleset,
  options: StrategyOptions & Listeners,
) => Promise<Note>;

/** After a time-out, putting the rules so far in order may take this long. */
const GRACE_MS = 1000;

export class Stages {
  readonly context: Context;
  readonly finished: Stage[] = [];
  /** The rules that are taken as known. */
  prior: Ruleset;
  /** The rules found so far. */
  rules: Ruleset;
  coverage?: RunResult["coverage"];
  /** How much of a job is done, from 0 to 1. The next stage shows it. */
  share?: number;
  /** The name of the work that is under way, if any is. */
  busyWith?: string;
  #underWay: Outcome[] = [];
  #isPartial = false;

  constructor(readonly domain: Domain, private options: RunOptions = {}) {
    this.context = contextOf(domain, options);
    this.prior = new Ruleset(domain, options.prior);
    this.rules = new Ruleset(domain);
  }

  get known(): Ruleset {
    return this.prior.union(this.rules);
  }

  /** The candidates that have their fates, in the stage under way too. */
  get outcomes(): Outcome[] {
    return [...this.finished.flatMap(({ outcomes }) => outcomes), ...this.#underWay];
  }

  /** When even the work that follows a time-out has to end. */
  get lastMoment(): number {
    return this.context.deadline + GRACE_MS;
  }

  /** A stage that is not done by the `deadline` throws a `Timeout`, and is not saved. */
  async run<Note>(
    inputs: StageInputs,
    work: StageWork<Note>,
    deadline: number = this.context.deadline,
  ): Promise<Stage<Note>> {
    const { journal } = this.options;
    const { name, kind, terms = [], candidates = [] } = inputs;
    const [start, startPhases] = [performance.now(), phaseTimes()];
    const prior = this.prior.union(inputs.prior ?? this.rules);
    const limits = limitsOr(Limits.synthesis, inputs.limits);
    const plan = { number: this.finished.length + 1, name, kind, limits, terms: terms.length };
    const settings = [inputs.minimizeLimits, inputs.prefer, inputs.assume, String(inputs.keep)];
    const digest = journal
      ? timed("save", () => digestOfInputs(terms, [prior, candidates], settings))
      : "";

    for (let old; (old = journal?.outdated(plan, digest)); plan.number++) this.#keep(old);
    const saved = journal?.recall(plan, digest);
    if (saved) return this.#keep(saved as Stage<Note>);

    const outcomes: Outcome[] = [];
    const graphs: Pick<Stage, "classes" | "stop"> = { classes: 0 };
    const listeners: Listeners = {
      onEGraph(role, egraph) {
        if (role !== "merged") graphs.classes = egraph.classCount;
        graphs.stop = egraph.report?.stop;
        journal?.addEGraph(role, egraph);
      },
      onOutcome: (outcome) => {
        outcomes.push(outcome);
        // A chosen rule is kept at once, so that a time-out loses none.
        if (outcome.fate === "chosen") this.rules = this.rules.union([outcome.rule]);
      },
    };
    this.#underWay = outcomes;
    const options = { ...inputs, limits, ...listeners };
    const note = await this.prepare(name, () => work(prior, options), deadline);
    this.#underWay = [];
    const stage = {
      ...plan,
      ...graphs,
      outcomes,
      rules: new Ruleset(this.domain, chosenAmong(outcomes)),
      note,
      seconds: (performance.now() - start) / 1000,
      phases: phaseTimes(startPhases),
    };
    journal?.record(stage, digest, terms, this.prior);
    return this.#keep(stage);
  }

  /** Work between stages, such as building terms. It shows progress and stops on time, and is not saved. */
  async prepare<T>(
    name: string,
    work: () => T | Promise<T>,
    deadline: number = this.context.deadline,
  ): Promise<T> {
    const next = { number: this.finished.length + 1, name };
    this.busyWith = name;
    try {
      return await withCheckpoints(
        (done, total) => this.options.onStageProgress?.(next, done, total),
        () => before(deadline, work),
      );
    } finally {
      this.busyWith = undefined;
    }
  }

  /**
   * The result of several stages, or undefined if a deadline cuts them short. The run counts as
   * partial only if its own deadline has passed.
   */
  async inTime<T>(work: () => Promise<T>): Promise<T | undefined> {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof Timeout)) throw error;
      this.#isPartial = Date.now() > this.context.deadline;
    }
  }

  /** The rules of the stages that `work` runs. */
  async rulesOf(work: () => Promise<unknown>): Promise<Ruleset> {
    const first = this.finished.length;
    await work();
    return new Ruleset(this.domain).union(...this.finished.slice(first).map(({ rules }) => rules));
  }

  /** Ends the run, with these rules as its result. */
  finish(rules: Ruleset): RunResult {
    const { finished: stages, outcomes, prior, coverage } = this;
    const result = { rules, stages, outcomes, prior, coverage, partial: this.#isPartial };
    this.options.journal?.finish(result);
    return result;
  }

  #keep<Note>(stage: Stage<Note>): Stage<Note> {
    this.rules = this.rules.union(stage.rules);
    this.finished.push(stage);
    this.options.onStage?.(stage, this.share);
    this.share = undefined;
    return stage;
  }
}
