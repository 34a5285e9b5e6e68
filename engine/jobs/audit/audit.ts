/**
 * An audit checks an optimizer whose rules we cannot read, by running it. In go a domain and the optimizer.
 * Out come its wrong rewrites, the terms that it crashes or hangs on, and rules that it lacks.
 *
 * `probes.ts` and `temptations.ts` make the terms, `subject.ts` has them rewritten and looks for inputs at
 * which a value has changed, and `faults.ts` tells which of the wrong ones are one fault. The missing
 * rules are found by `learn`. Nothing here shows that an optimizer is right.
 */

import { withEffort } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import {
  applicationsOf,
  type Expr,
  labelledTerm,
  type Leaf,
  leavesOf,
  mapLeaves,
  match,
  sameExpr,
  showExpr,
  subtermsOf,
} from "../../language/expr.ts";
import { goalOf, Instance } from "../../language/instances.ts";
import type { Counterexample } from "../../language/refuter.ts";
import { Sampler } from "../../language/sampler.ts";
import type { Sort } from "../../language/sort.ts";
import { asTerm } from "../../language/terms/syntax.ts";
import { showTerm, type Term } from "../../language/terms/term.ts";
import { outcomeOf } from "../../paper/outcome.ts";
import { Rule } from "../../paper/rule.ts";
import type { Ruleset } from "../../paper/ruleset.ts";
import type { Listeners } from "../../paper/strategy.ts";
import { Validator } from "../../prove/validator.ts";
import type { Verdict } from "../../prove/verdict.ts";
import { repair } from "../../search/conditions/repair.ts";
import { alphabetOf } from "../../search/enumeration/alphabet.ts";
import { type RunOptions, Stages } from "../../stages/stages.ts";
import { Budget } from "../../support/budget.ts";
import { checkpoint } from "../../support/checkpoint.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { InputError } from "../../support/errors.ts";
import { learnStages } from "../learn/learn.ts";
import { type Fault, Faults, showPattern } from "./faults.ts";
import { Probes } from "./probes.ts";
import { type Optimizer, Subject, type Trial } from "./subject.ts";
import { temptations } from "./temptations.ts";

export interface AuditOptions {
  /** How many terms to try. The default is enough for the systematic ones, and at most 40,000. */
  budget?: number;
  /** The user's own terms, which are tried first, and learnt from. */
  terms?: readonly Term[];
  /** Terms or patterns of faults that are known, and are to be listed apart. */
  known?: readonly Term[];
}

interface Finding {
  /** The smallest term that shows it. */
  term: string;
  pattern: string;
  /** How many terms showed it. */
  terms: number;
  isKnown: boolean;
}

export interface WrongRewrite
  extends Finding, Pick<Counterexample, "witness" | "values" | "script"> {
  result: string;
  /** The rewrite as a rule, with a condition under which it is proved. */
  repair?: string;
}

export interface FailedRewrite extends Finding {
  reason: string;
}

export interface AuditResult extends Audited {
  /** Proved rules that the optimizer lacks, best first. */
  missed: Ruleset;
  /** Whether the time-out cut the audit short. */
  partial: boolean;
}

export interface Audited {
  wrong: WrongRewrite[];
  failed: FailedRewrite[];
  /** How many terms were tried, and how many of those the optimizer declined or changed. */
  tried: { terms: number; declined: number; changed: number };
}

const MOST_USUAL_TERMS = 40_000;

/** A round is one stage of a run. So many of its terms are new ones, and the others are near those that were changed. */
const ROUND = { terms: 4000, fresh: 3000, batch: 500, proofs: 25 };

/** Shares of the budget. */
const SHARE = { nearlyTrue: 0.15, learnt: 0.008, usual: 1.6 };

/** An optimizer that fails on so many kinds of term is not worth asking on. */
const MOST_FAULTS = 200;

/** What a round's stage saves, so that a resumed audit need not ask the optimizer again. Terms have their leaves' labels. */
interface RoundNote {
  tried: Audited["tried"];
  faults:
    (Pick<Trial, "counterexample" | "failure"> & { term: Term; result?: Term; count: number })[];
}

/** Looks for an optimizer's wrong rewrites, crashes and missed rewrites, by running it. */
export async function audit(
  domain: Domain,
  optimizer: Optimizer,
  options: AuditOptions & RunOptions = {},
): Promise<AuditResult> {
  const stages = new Stages(domain, options);
  const job = new Audit(stages, optimizer, options);
  await stages.inTime(async () => {
    await learnStages(stages, await job.run(), {}, (terms) => job.optimized(terms));
  });
  const { rules, partial } = stages.finish(stages.rules);
  return { ...job.report, missed: rules, partial };
}

class Audit {
  readonly #subject: Subject;
  readonly #tried = { terms: 0, declined: 0, changed: 0 };
  #probes: Probes;
  readonly #faults: Faults;
  readonly #repairs = new Map<Fault, { repair?: string; verdict: Verdict }>();

  constructor(private stages: Stages, optimizer: Optimizer, private options: AuditOptions) {
    const { domain } = stages;
    if (!domain.evaluates) {
      throw new InputError(`domain ${domain.name} has no evaluator, so no rewrite can be judged`);
    }
    this.#subject = new Subject(domain, optimizer);
    const { operators } = alphabetOf(domain);
    // An operator on nothing but settings, such as two kinds of join, is no part of a program.
    const isComputed = (sort: Sort) =>
      !sort.spec.values || operators.some(({ gives }) => gives === sort);
    this.#probes = new Probes(domain, operators.filter(({ takes }) => takes.some(isComputed)));
    this.#faults = new Faults(this.#subject, this.#probes);
  }

  /** Gives the terms to learn from: ones that the optimizer leaves larger than they need be. */
  async run(): Promise<Expr[]> {
    const { stages, stages: { domain } } = this;
    const own = (this.options.terms ?? []).map((term) => domain.resolve([asTerm(term)])[0]);
    const { terms, budget, shrinking } = await stages.prepare("terms", () => this.#plan(own));
    for (
      let round = 1;
      this.#tried.terms < budget && this.#faults.all.length < MOST_FAULTS;
      round++
    ) {
      const most = Math.min(ROUND.terms, budget - this.#tried.terms);
      const fresh = Iterator.from({ next: () => terms.next() }).take(
        Math.ceil(most * ROUND.fresh / ROUND.terms),
      ).toArray();
      if (fresh.length === 0) break;
      const { resumed, note } = await stages.run(
        { name: `audit, round ${round}`, kind: "audit" },
        (_, { onOutcome }) => this.#round(fresh, most, onOutcome),
      );
      if (resumed) await stages.prepare("audit", () => this.#recall(note));
    }
    return await stages.prepare("audit", async () => {
      for (const fault of this.#faults.all.filter(({ trial }) => trial.result)) {
        this.#repairs.set(fault, await this.#repair(fault));
      }
      const trials = await this.#subject.try(
        new Sampler(1).shuffled(shrinking.slice(0, budget / 10)).map(({ lhs }) => lhs),
      );
      const smallest = new Map(shrinking.map(({ lhs, rhs }) => [lhs, rhs.atoms]));
      const left = trials.filter(({ term, result, counterexample }) =>
        result && !counterexample && result.atoms > smallest.get(term)!
      );
      return [
        ...own,
        ...sortedBy(left.map(({ term }) => term), applicationsOf).slice(
          0,
          Math.ceil(budget * SHARE.learnt),
        ),
      ];
    });
  }

  /** What the optimizer makes of each term, unless that is wrong. */
  async optimized(terms: readonly Expr[]): Promise<Expr[]> {
    const safe = terms.filter((term) => !this.#faults.find(term, true));
    const results = new Map(
      (await this.#subject.try(safe)).map((
        { term, result, counterexample },
      ) => [term, counterexample ? undefined : result]),
    );
    // Nothing is missed in a term that the optimizer does not take.
    return terms.map((term) => results.get(term) ?? leavesOf(term)[0]);
  }

  async #plan(
    own: Expr[],
  ): Promise<{ terms: Iterator<Expr>; budget: number; shrinking: Instance[] }> {
    const { domain } = this.stages;
    const first = await this.#subject.try(this.#probes.plainest());
    if (first.every(({ result }) => !result)) {
      const { term, failure = "it declined that, and every other" } = first.find(({ failure }) =>
        failure
      ) ?? first[0];
      throw new InputError(
        `the optimizer rewrote no term, not even ${
          showTerm(this.#subject.spelled(term))
        }: ${failure}`,
      );
    }
    const taken = new Set(
      first.filter(({ result, failure }) => result ?? failure).map(({ term }) => term.operator!),
    );
    const probes = this.#probes.only((operator) => taken.has(operator));
    this.#probes = probes;
    const { nearlyTrue, shrinking } = temptations(
      domain,
      first.flatMap(({ term, result }) => result ? [term.operator!] : []),
      probes,
    );
    const usual = () =>
      own.length +
      Math.min(
        MOST_USUAL_TERMS,
        Math.round(SHARE.usual * probes.systematic().reduce((count) => count + 1, 1000)),
      );
    const budget = this.options.budget ?? usual();
    const sources = [
      own,
      probes.plainest(),
      probes.single(),
      nearlyTrue.slice(0, budget * SHARE.nearlyTrue),
      probes.systematic(),
      probes.random(),
    ];
    return { terms: sources.values().flatMap((some) => some), budget, shrinking };
  }

  async #round(fresh: Expr[], most: number, onOutcome: Listeners["onOutcome"]): Promise<RoundNote> {
    const { domain, context } = this.stages;
    const [queue, counts, outlines] = [
      distinctBy(fresh, showExpr),
      new Map<Fault, number>(),
      new Set<string>(),
    ];
    const tried = { terms: 0, declined: 0, changed: 0 };
    const note = async (trial: Trial) => {
      const fault = await this.#faults.explain(trial);
      fault.count++;
      counts.set(fault, counts.getOrInsert(fault, 0) + 1);
    };
    using validator = new Validator(withEffort(context, 1 / 20), "proof");
    const proofs = new Budget(ROUND.proofs);
    while (tried.terms < most && queue.length > 0 && this.#faults.all.length < MOST_FAULTS) {
      checkpoint(tried.terms, most);
      const batch = queue.splice(0, Math.min(ROUND.batch, most - tried.terms));
      const trials = await this.#subject.try(
        batch.filter((term) => !this.#faults.find(term, true)),
      );
      const changed = trials.filter(({ term, result }) => result && !sameExpr(term, result));
      const counted = {
        terms: batch.length,
        declined: trials.filter(({ result, failure }) => !result && !failure).length,
        changed: changed.length,
      };
      for (const totals of [tried, this.#tried]) addTo(totals, counted);
      for (
        const trial of trials.filter(({ counterexample, failure }) => counterexample ?? failure)
      ) await note(trial);
      // A rule that fires is worth trying at the edges of its literals, and worth a question to the solver.
      for (
        const trial of changed.filter(({ term, result, counterexample }) =>
          !counterexample && operatorsOf(term) !== operatorsOf(result!)
        )
      ) {
        const outline = `${operatorsOf(trial.term)} ${operatorsOf(trial.result!)}`;
        if (outlines.has(outline)) continue;
        outlines.add(outline);
        queue.push(...this.#probes.atEdges(trial.term));
        if (
          proofs.isSpent || applicationsOf(trial.result!) >= applicationsOf(trial.term) ||
          !domain.solver
        ) continue;
        proofs.spend();
        const verdict = await validator.validate(this.#ruleOf(trial));
        if (verdict.status === "invalid") await note({ ...trial, counterexample: verdict });
      }
    }
    for (const { trial } of counts.keys()) {
      if (trial.counterexample) onOutcome(outcomeOf(this.#ruleOf(trial), trial.counterexample));
    }
    const faults = Array.from(counts, ([{ trial }, count]) => ({
      ...trial,
      term: labelledTerm(trial.term),
      result: trial.result && labelledTerm(trial.result),
      count,
    }));
    return { tried, faults };
  }

  /** Takes in a round of an earlier run. */
  async #recall({ tried, faults }: RoundNote): Promise<void> {
    const { domain } = this.stages;
    addTo(this.#tried, tried);
    for (const { term, result, count, ...found } of faults) {
      const trial = {
        ...found,
        term: domain.exprOf(term),
        result: result === undefined ? undefined : domain.exprOf(result),
      };
      (await this.#faults.explain(trial)).count += count;
    }
  }

  #ruleOf({ term, result = term }: Trial): Rule {
    const { domain } = this.stages;
    const marked = (leaf: Leaf) =>
      leaf.kind === "variable" ? domain.variable(`?${leaf.name}`, leaf.sort) : leaf;
    return Rule.from(
      goalOf(domain, new Instance(term, result).map((part) => mapLeaves(part, marked))),
    );
  }

  async #repair({ trial }: Fault): Promise<{ repair?: string; verdict: Verdict }> {
    const { domain, context } = this.stages;
    const rule = this.#ruleOf(trial);
    const verdict = await rule.validate(domain);
    return {
      verdict,
      repair: (await repair(domain, rule, { ...withEffort(context, 1 / 4), verdict }))?.rule
        .toString(),
    };
  }

  /** What has been found so far. */
  get report(): Audited {
    const { domain } = this.stages;
    const show = (term: Expr) => showTerm(this.#subject.spelled(term));
    const known = (this.options.known ?? []).flatMap((term) =>
      domain.resolveAll([asTerm(term)]).flat()
    );
    const isKnown = (fault: Fault) =>
      known.some((term) =>
        match(term, fault.trial.term, new Map()) ||
        this.#faults.find(term, Boolean(fault.trial.failure)) === fault
      );
    const finding = (fault: Fault): Finding => ({
      term: show(fault.trial.term),
      pattern: showPattern(fault.patterns[0]),
      terms: fault.count,
      isKnown: isKnown(fault),
    });
    const { wrong = [], failed = [] } = Object.groupBy(
      this.#faults.all,
      ({ trial }) => trial.failure ? "failed" : "wrong",
    );
    return {
      wrong: wrong.map((fault) => {
        const { repair, verdict } = this.#repairs.get(fault) ?? {};
        const { witness, values, script } = verdict?.status === "invalid"
          ? verdict
          : fault.trial.counterexample!;
        const plain = Object.entries(witness).map((
          [name, value],
        ) => [name.replace(/^\?/, ""), value]);
        return {
          ...finding(fault),
          result: show(fault.trial.result!),
          witness: Object.fromEntries(plain),
          values,
          script,
          repair,
        };
      }),
      failed: failed.map((fault) => ({ ...finding(fault), reason: fault.trial.failure! })),
      tried: { ...this.#tried },
    };
  }
}

function addTo(totals: Audited["tried"], more: Audited["tried"]): void {
  for (const key of ["terms", "declined", "changed"] as const) totals[key] += more[key];
}

/** The same for terms that differ only in their leaves, and in the order of their parts. */
function operatorsOf(term: Expr): string {
  return subtermsOf(term).flatMap(({ operator }) => operator?.name ?? []).sort().join(" ");
}
