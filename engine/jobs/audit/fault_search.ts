/**
 * The first part of an audit: sends terms round by round, and reports each fault when it is found.
 *
 * A resumed audit sends every term again, since no saved answer can speak for an optimizer that may
 * have changed. What it saves is the search for missed rules.
 */

import { createHash } from "node:crypto";
import { withEffort } from "../../language/context.ts";
import { type Expr, showExpr, subtermsOf } from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import { outcomeOf } from "../../paper/outcome.ts";
import type { Stages } from "../../stages/stages.ts";
import { checkpoint, deadlineIn } from "../../support/checkpoint.ts";
import { sortedBy } from "../../support/collections.ts";
import { InputError } from "../../support/errors.ts";
import { EngineFaults } from "./engine_faults.ts";
import type { Fault, Faults } from "./faults.ts";
import { exampleOf, isNoWiderThan, type KnownFault } from "./known.ts";
import { OptimizerFaults } from "./optimizer_faults.ts";
import { fitsPattern, patternOfTerm } from "./pattern.ts";
import { type FailedRewrite, type Report, reportOf, ruleOfTrial, updated } from "./report.ts";
import { Runner } from "./runner.ts";
import { isBad, isChanged, kindOf, type Subject, type Trial } from "./subject.ts";
import { survey } from "./survey.ts";
import { Tally } from "./tally.ts";
import { nearIdentities } from "./terms/near_identities.ts";
import { rangeDrawer } from "./terms/ranges.ts";
import { TermSource } from "./terms/source.ts";
import type { Vocabulary } from "./terms/vocabulary.ts";

export interface FaultSearchOptions<Wrong = Report> {
  /** How many terms to try. The default is 500,000, or as many as a slow optimizer answers in 90 seconds. For an engine it counts programs, and the default is 12,000. */
  budget?: number;
  /** Whether variables may come with ranges, as in `x:0..7`. */
  ranges?: boolean;
  /** Hears of each fault when it is found. Its count of `terms` goes on growing. */
  onFault?(fault: Wrong | FailedRewrite): void;
}

/** With no budget given: at most so many terms, and past the least of them no round starts after so many seconds. An engine gets so many programs. */
const USUAL = { most: 500_000, least: 20_000, seconds: 90, programs: 12_000 };
/** A round is one stage of a run. Faults are told apart after each batch, so that later batches avoid them. */
const ROUND = { terms: 5000, batch: 500, proofs: 20 };
/** Z3's work on a generated term, as a share of the usual. A user's own term gets all of it. */
const EFFORT = 0.05;
/** An optimizer with so many faults is not worth asking on. */
const MOST_FAULTS = 200;

/** What a round's stage saves. */
interface RoundNote {
  /** A digest of the optimizer's answers, by which a resumed audit knows that it is the same optimizer. */
  answers: string;
  isLast: boolean;
}

export class FaultSearch {
  readonly tally: Tally;
  readonly budget: number;
  #isDone = false;
  /** Whether the user's own terms have used up the budget. */
  #isSpentOnOwn = false;
  readonly #reports = new Map<Fault, Report>();
  /** The operators before and after, of each kind of rewrite that has been seen. */
  readonly #kinds = new Set<string>();

  constructor(
    private stages: Stages,
    private subject: Subject,
    private known: readonly KnownFault[],
    private options: FaultSearchOptions,
  ) {
    const { programs } = subject;
    this.budget = options.budget ?? (programs ? USUAL.programs : USUAL.most);
    this.tally = new Tally(
      programs ? { subject: "engine", unit: "program" } : { subject: "optimizer", unit: "term" },
    );
  }

  get reports(): Report[] {
    return Array.from(this.#reports, ([fault, report]) => updated(report, fault));
  }

  /** Why too little was tried, if it was. A small language may have fewer terms than the budget. */
  get shortfall(): string | undefined {
    const { tally, budget } = this;
    if (this.#reports.size >= MOST_FAULTS) return `it stopped at ${MOST_FAULTS} faults`;
    const isSmallLanguage = this.#isDone && tally.takesMostOperators;
    const few = tally.shortfall(
      isSmallLanguage ? Math.min(budget, Math.max(1, tally.sent)) : budget,
    );
    if (few || this.#isSpentOnOwn) return few;
    // Terms that are sure to show a fault again are not sent.
    const faulty = subtermsOf(Array.from(this.#reports.keys(), ({ trial }) => trial.term));
    const unsent = tally.unsent.filter((name) =>
      faulty.every(({ operator }) => operator?.name !== name)
    );
    return unsent.length > 0
      ? `no term was sent with ${unsent.join(", ")}; raise --budget`
      : undefined;
  }

  get #runsPerTerm(): number {
    return this.subject.programs?.runsPerTerm ?? 1;
  }

  async run(
    own: readonly Expr[],
  ): Promise<{ vocabulary: Vocabulary; faults: Faults; shrinking: Instance[] }> {
    const { stages, subject, tally, budget } = this;
    const { vocabulary, leftOut } = await stages.prepare("operators", () => survey(subject));
    tally.expect(vocabulary.operators, leftOut);
    const decorate = this.options.ranges ? rangeDrawer(stages.domain) : undefined;
    const faults = subject instanceof Runner
      ? new EngineFaults(subject, vocabulary, (trial) => this.#fitsKnown(trial))
      : new OptimizerFaults(subject, vocabulary);
    await stages.prepare("your terms", () => this.#tryGiven(faults, own));
    this.#isSpentOnOwn = tally.sent >= budget;
    // The search takes seconds, and is of no use to an engine once the user's terms have spent the budget.
    const { nearlyTrue, shrinking } = subject.programs && this.#isSpentOnOwn
      ? { nearlyTrue: [], shrinking: [] }
      : await stages.prepare("terms", () => nearIdentities(vocabulary));
    const source = new TermSource(
      vocabulary,
      nearlyTrue,
      budget / this.#runsPerTerm,
      decorate,
      subject.programs?.sort,
    );

    const slowAt = this.options.budget ? Infinity : deadlineIn(USUAL.seconds);
    for (let round = 1; !this.#isDone; round++) {
      const name = `audit, round ${round}`;
      const trials = await stages.prepare(name, () => this.#round(source, faults));
      const answers = digestOf(trials);
      const isLast = trials.length === 0 || tally.sent + this.#runsPerTerm > budget ||
        faults.all.length >= MOST_FAULTS || (tally.sent >= USUAL.least && Date.now() > slowAt);
      const { note } = await stages.run<RoundNote>({ name, kind: "audit" }, (_, { onOutcome }) => {
        for (const { trial } of faults.all.filter(({ trial }) => trial.counterexample)) {
          const rule = ruleOfTrial(stages.domain, trial);
          const isSaved = stages.outcomes.some((outcome) => outcome.rule.key === rule.key);
          if (!isSaved) onOutcome(outcomeOf(rule, trial.counterexample!));
        }
        return Promise.resolve({ answers, isLast });
      });
      if (note.answers !== answers) {
        throw new InputError(
          `cannot resume: the optimizer's answers in round ${round} have changed; --force starts again`,
        );
      }
      this.#isDone = note.isLast;
    }
    return { vocabulary, faults, shrinking };
  }

  /** The terms of the known faults, which mark the faults that they show, and then the user's own. */
  async #tryGiven(faults: Faults, own: readonly Expr[]): Promise<void> {
    const { subject, stages: { context, domain } } = this;
    const judged = async (terms: readonly Expr[]) =>
      await Array.fromAsync(
        await subject.try(terms),
        (trial) => isChanged(trial) && !isBad(trial) ? subject.prove!(context, trial) : trial,
      );
    for (const entry of this.known) {
      const trials = await judged([exampleOf(domain, entry)].filter((term) => term !== undefined));
      await this.#explain(faults, trials.filter((trial) => kindOf(trial) === entry.kind), entry);
    }
    // One of the user's terms that makes no program counts as declined.
    for (let i = 0; i < own.length; i += ROUND.batch) {
      const trials = await judged(own.slice(i, i + ROUND.batch));
      for (const trial of trials) {
        this.tally.add(trial.runs?.sent === 0 ? { term: trial.term } : trial);
      }
      await this.#explain(faults, trials);
    }
  }

  async #round(source: TermSource, faults: Faults): Promise<Trial[]> {
    const { subject, tally, budget } = this;
    const trials: Trial[] = [];
    const end = Math.min(budget, tally.sent + ROUND.terms);
    while (tally.sent < end && faults.all.length < MOST_FAULTS) {
      checkpoint(tally.sent, budget);
      const terms = source.take(
        Math.floor(Math.min(ROUND.batch, end - tally.sent) / this.#runsPerTerm),
      );
      if (terms.length === 0) break;
      const batch = await subject.try(terms.filter((term) => !faults.rulesOut(term)));
      for (const trial of batch) tally.add(trial);
      await this.#explain(faults, batch);
      trials.push(...batch);
    }
    // A rule that fires for the first time is worth trying at its edges, and worth a question to the solver.
    const firsts = trials.filter((trial) =>
      isChanged(trial) && !isBad(trial) && this.#isNewKind(trial)
    );
    source.lookNear(firsts.map(({ term }) => term));
    const context = withEffort(this.stages.context, EFFORT);
    const asked = context.domain.solver ? sortedBy(firsts, ({ term }) => term.atoms) : [];
    for (const trial of asked.slice(0, this.#proofsInRound())) {
      await this.#explain(faults, [await subject.prove!(context, trial)]);
    }
    return trials;
  }

  /** The smallest rewrites come early, and the later kinds are mostly those again within larger terms. */
  #proofsInRound(): number {
    return Math.ceil(ROUND.proofs * ROUND.terms / Math.max(ROUND.terms, this.tally.sent));
  }

  #isNewKind({ term, result }: Trial): boolean {
    const [before, after] = [term, result!].map((side) =>
      subtermsOf(side).flatMap(({ operator }) => operator?.name ?? []).sort().join(" ")
    );
    const kind = `${before} to ${after}`;
    if (before === after || this.#kinds.has(kind)) return false;
    this.#kinds.add(kind);
    return true;
  }

  #fitsKnown(trial: Trial): boolean {
    return this.known.some(({ kind, term }) =>
      kind === kindOf(trial) && fitsPattern(patternOfTerm(term), trial.term)
    );
  }

  /** Reports each new fault among some trials, which may be those of a known entry. */
  async #explain(faults: Faults, trials: readonly Trial[], ofEntry?: KnownFault): Promise<void> {
    for await (const { fault, isNew } of faults.explain(trials.filter(isBad))) {
      if (!isNew) continue;
      // In an engine, an entry's term may go wrong for another reason, which shrinking then shows.
      const isOfEntry = ofEntry && !fault.trial.run && isNoWiderThan(fault, ofEntry);
      const isKnown = isOfEntry || this.#fitsKnown(fault.trial);
      const report = await reportOf(this.stages.context, fault, isKnown);
      this.#reports.set(fault, report);
      this.options.onFault?.(report);
    }
  }
}

function digestOf(trials: readonly Trial[]): string {
  const hash = createHash("sha256").update(String(trials.length));
  for (const trial of trials.filter((one) => isChanged(one) || isBad(one) || !one.result)) {
    hash.update(showExpr([trial.term, trial.result ?? trial.term]) + kindOf(trial));
  }
  return hash.digest("hex");
}
