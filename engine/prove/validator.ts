/**
 * Decides whether rules are valid. In goes a rule, and out comes a verdict: valid, invalid with a
 * counterexample, or unknown.
 *
 * The cheapest means goes first. Sample inputs refute `(min ?a ?b) ==> ?a` at once. They cannot
 * refute `(min ?a ?a) ==> ?a`, so that goes to the provers of `provers.ts`. A rule that none of them
 * settles is tested harder. A counterexample from Z3 counts only once the evaluator confirms it.
 */

import { type Context, contextOf } from "../language/context.ts";
import { type Domain, heeding } from "../language/domain.ts";
import { holdsAt, type Input, valueAt } from "../language/evaluate.ts";
import {
  type Expr,
  isLeaf,
  sameExpr,
  sortsOf,
  subtermsOf,
  type Variable,
  variablesIn,
} from "../language/expr.ts";
import {
  equationKey,
  Instance,
  instanceKey,
  instancesOf,
  partsToProve,
  sortedRule,
} from "../language/instances.ts";
import { type Counterexample, Refuter, type TestResult } from "../language/refuter.ts";
import { allInputs, inputsNear } from "../language/sampler.ts";
import { domainInputs, hasShapes } from "../language/domain_inputs.ts";
import { isSparse } from "../language/shapes/fitting.ts";
import { largeInputs } from "../language/shapes/large_inputs.ts";
import type { Rule } from "../language/terms/rule.ts";
import type { Term } from "../language/terms/term.ts";
import { trueConstant } from "../language/truth.ts";
import { inTime } from "../support/checkpoint.ts";
import { highest } from "../support/collections.ts";
import { plural } from "../support/errors.ts";
import { checkBounded, isOutOfReach } from "./bounded.ts";
import { exactInputs, MOST_INPUTS, prove, type Purpose } from "./provers.ts";
import { readable } from "./readable.ts";
import { SmtProver } from "./smt_prover.ts";
import { Solver } from "./solver.ts";
import { asStep, TooSlow, unlessTooSlow } from "./time_limit.ts";
import type { Verdict } from "./verdict.ts";

/** A rule counts as tested if its sides had values at so many different inputs, or a quarter of all. */
const FEWEST_TESTS = 30;
const UNTESTED: TestResult = { held: false, defined: false, unsure: false };

/** `verify` gives Z3 twice the work that a search does, so that a rule that a search proved is proved in reverse too. */
const VERIFY_MARGIN = 2;

/** `testAhead` starts no test after so long, which leaves each test nearly a whole step. */
const AHEAD_MILLISECONDS = 50;

export class Validator extends Refuter implements Disposable {
  readonly #settled = new Map<string, Verdict>();
  /** What `testAhead` has found, until `validate` uses it. */
  readonly #firstTests = new Map<Instance, TestResult>();
  readonly #smt?: SmtProver;
  readonly #lastResort?: SmtProver;
  /** For a domain's own obligations, and for the bounded check. */
  readonly #solver: Solver;

  /** `thread` says which of Z3's threads to use, counting from 0. */
  constructor(readonly context: Context, private purpose: Purpose, thread = 0) {
    const { domain, effort } = context;
    super(domain);
    const spec = { rlimit: 400_000, ...!domain.encoding && domain.spec.solver };
    const work = purpose === "verify" ? VERIFY_MARGIN * effort : effort;
    this.#solver = new Solver(spec, work, thread);
    const prover = domain.encoding &&
      new SmtProver(context, this, new Solver(domain.encoding, work, thread), purpose !== "verify");
    if (domain.solver) this.#smt = prover;
    else this.#lastResort = prover;
  }

  /** A rule is valid if each of its instances is. A search gives an instance directly. */
  async validate(rule: Rule | Instance): Promise<Verdict> {
    const { domain } = this;
    const verdicts: Verdict[] = [];
    for (const instance of rule instanceof Instance ? [rule] : instancesOf(domain, rule)) {
      const first = this.#firstTests.get(instance);
      this.#firstTests.delete(instance);
      if (first?.counterexample) return this.#presented(instance, first.counterexample);
      const names = subtermsOf(instance.parts).map((t) => isLeaf(t) ? t.name : t.operator.name);
      const key = (isDirected(domain, names) ? instanceKey : equationKey)(domain, instance);
      const verdict = this.#settled.get(key) ?? await this.#decideInTime(instance, first);
      // A counterexample is not cached: it names variables, which the reverse rule may call
      // otherwise.
      if (verdict.status === "invalid") return verdict;
      verdicts.push(this.#settled.getOrInsert(key, verdict));
    }
    return highest(verdicts, 1, doubtOf)[0];
  }

  /**
   * Gives the next rules their first tests, up to one that passes. These share one step, since starting a
   * step costs more than refuting most rules. `validate` tests again what the time limit cuts short here.
   */
  testAhead(rules: readonly Rule[]): void {
    if (this.#firstTests.size > 0) return;
    const instances = rules.map((rule) => instancesOf(this.domain, rule)[0]);
    const end = Date.now() + AHEAD_MILLISECONDS;
    const isRefuted = (instance: Instance) =>
      this.#firstTests.getOrInsert(instance, this.#firstTest(instance)).counterexample &&
      Date.now() < end;
    inTime(() => unlessTooSlow(() => this.#step(() => instances.every(isRefuted))));
  }

  /** For `verify` a counterexample is made easier to read, unless that takes too long. */
  #presented(instance: Instance, found: Counterexample): Counterexample {
    if (this.purpose !== "verify" || !isSparse(this.domain)) return found;
    return unlessTooSlow(() => this.#step(() => readable(this.domain, this, instance, found))) ??
      found;
  }

  async #decideInTime(instance: Instance, first?: TestResult): Promise<Verdict> {
    try {
      first ??= this.#step(() => this.#firstTest(instance));
      const verdict = first.counterexample ?? await this.#decide(instance, first);
      if (verdict.status === "invalid") return this.#presented(instance, verdict);
      const why = await this.#openHazard(instance);
      return why === undefined ? verdict : { status: "unknown", why };
    } catch (error) {
      if (!(error instanceof TooSlow)) throw error;
      const { effort } = this.context;
      const why =
        `testing or proving it took too long; a larger --effort than ${effort} allows more time`;
      return { status: "unknown", why };
    }
  }

  /** The first of the domain's `hazards` that the solver cannot rule out. */
  async #openHazard(instance: Instance): Promise<string | undefined> {
    const { hazards } = this.domain.spec;
    if (!hazards) return undefined;
    for (const { why, script } of this.#step(() => hazards(sortedRule(this.domain, instance)))) {
      if (!script || (await this.#solver.check(script, 0)).status !== "unsat") return why;
    }
  }

  #step<T>(work: () => T): T {
    return asStep(this.context.effort, work);
  }

  /** Tries to prove an instance that passed its `first` test, and tests it harder unless the proof can be relied on. */
  async #decide(instance: Instance, first: TestResult): Promise<Verdict> {
    const { condition } = instance;
    const canEvaluate = this.domain.canEvaluate(instance.parts);
    const vacuous = condition !== undefined && !first.held &&
      await this.implies(condition, undefined);
    const saysNothing = canEvaluate && !first.defined && !vacuous &&
      this.domain.agreement === "where-defined";
    if (sameExpr(instance.lhs, instance.rhs)) return { status: "valid", how: "normal-form" };
    if (saysNothing && !(this.#smt && condition) && !hasShapes(instance)) {
      return { status: "unknown", why: "no input was found at which both sides are defined" };
    }

    const { context, purpose } = this;
    const tools = { context, purpose, refuter: this, smt: this.#smt, solver: this.#solver };
    const verdict = await prove(instance, tools);
    if (verdict?.status === "invalid") return verdict;
    if (verdict?.status !== "valid") return await this.#withoutProof(instance, verdict);
    // A domain's own prover is the one kind of proof that nothing else checks.
    const isOwn = verdict.how === "normal-form"
      ? this.domain.spec.prove
      : verdict.how === "smt" && !this.#smt;
    const check = () => this.test(instance, this.#furtherInputs(instance, 256)).counterexample;
    return (isOwn && this.#step(check)) || (vacuous ? { ...verdict, vacuous } : verdict);
  }

  /**
   * Tests a rule that has no proof, and tries the bounded check. `failed` is the provers' verdict,
   * if any of them applied.
   */
  async #withoutProof(instance: Instance, failed?: Verdict): Promise<Verdict> {
    const { takes } = instance;
    const isBoundable = hasShapes(instance);
    if (failed && isBoundable && this.purpose === "proof") return failed;
    const telling = new Set<string>();
    const note = (input: Input) =>
      telling.add(input.map((value, i) => String(takes[i].key(value))).join("\n"));
    const onValues = failed && !isBoundable ? undefined : note;
    const { counterexample, unsure } = this.#step(() =>
      this.test(instance, this.#furtherInputs(instance, 4096), onValues)
    );
    if (counterexample) return counterexample;
    if (takes.some(({ spec }) => spec.draw) && this.domain.canEvaluate(instance.parts)) {
      const large = this.#step(() => this.test(instance, largeInputs(this.domain, instance)));
      if (large.counterexample) return large.counterexample;
    }
    const bound = isBoundable
      ? await checkBounded(this.domain, instance, this, this.#solver, this.context.effort)
      : "the domain offers no proof";
    if (typeof bound === "number") {
      const limit = this.domain.spec.bound?.(bound) ?? `size ${bound}`;
      return { status: "unknown", why: `holds up to ${limit}`, tested: true, bounded: bound };
    }
    if (typeof bound !== "string") return bound;
    const last = await this.#lastResort?.prove(instance);
    if (last && last.status !== "unknown") return last;
    if (failed && !isBoundable) return failed;
    const count = plural(telling.size, "input");
    const possible = takes.reduce(
      (n, { spec, corners }) =>
        n * (spec.values?.length ?? (spec.random || spec.draw ? Infinity : corners.length)),
      1,
    );
    return telling.size >= Math.min(FEWEST_TESTS, possible / 4)
      ? {
        status: "unknown",
        why: `tested at ${count}, but ${bound}`,
        tested: isBoundable ? !isOutOfReach(this.domain, instance) : !unsure,
      }
      : {
        status: "unknown",
        why: `the sides had values at only ${count}, and ${bound}`,
        tested: false,
      };
  }

  #firstTest(instance: Instance): TestResult {
    if (!this.domain.canEvaluate(instance.parts)) return UNTESTED;
    const result = this.test(instance, this.samples(instance));
    if (result.counterexample || result.defined || this.#smt) return result;
    // No sample gave both sides a value. Without a solver, only more samples can show that the rule
    // ever applies.
    return this.test(instance, inputsNear(this.domain, instance, 2000));
  }

  #furtherInputs(instance: Instance, count: number): Iterable<Input> {
    if (!this.domain.canEvaluate(instance.parts)) return [];
    // A rule that may be emitted as tested gets all the tests that `verify` will give it.
    const { allowTested, effort } = this.context;
    return domainInputs(this.domain).further(instance, count, allowTested ? 1 : effort);
  }

  /**
   * Whether it is proved that the `conclusion` holds wherever the `premise` does. With no
   * conclusion: that the premise never holds.
   */
  async implies(premise: Expr, conclusion: Expr | undefined): Promise<boolean> {
    try {
      return await this.#implies(premise, conclusion);
    } catch (error) {
      if (!(error instanceof TooSlow)) throw error;
      return false;
    }
  }

  async #implies(premise: Expr, conclusion: Expr | undefined): Promise<boolean> {
    if (this.#smt) return await this.#smt.implies(premise, conclusion);
    const parts = conclusion ? [premise, conclusion] : [premise];
    if (exactInputs(this.domain, parts) > MOST_INPUTS) {
      return this.#step(() => impliesByOwnProver(this.domain, premise, conclusion));
    }
    const variables = variablesIn(parts);
    return this.#step(() =>
      allInputs(sortsOf(variables)).every((input) =>
        !premise.sort.truthOf(valueAt(premise, variables, input)) ||
        (conclusion !== undefined && holdsAt(conclusion, variables, input))
      )
    );
  }

  /** Whether it is proved that a valid rule is false wherever its condition fails, at some values of the `others`. */
  async isWeakest(instance: Instance, others: readonly Variable[]): Promise<boolean> {
    if (this.#smt) return await this.#smt.isWeakest(instance, others);
    if (others.length > 0 || exactInputs(this.domain, instance.parts) > MOST_INPUTS) return false;
    const { lhs, rhs, condition, variables } = instance;
    const fails = new Instance(lhs, rhs).failure(this.domain.agreement, variables);
    return allInputs(instance.takes).every((input) =>
      holdsAt(condition, variables, input) || valueAt(lhs, variables, input) === undefined ||
      fails(input)
    );
  }

  [Symbol.dispose](): void {
    (this.#smt ?? this.#lastResort)?.[Symbol.dispose]();
    this.#solver[Symbol.dispose]();
  }
}

/** A rule has the most doubtful of its instances' verdicts. It is vacuous only if they all are. */
function doubtOf(verdict: Verdict): number {
  if (verdict.status === "valid") return verdict.vacuous ? 0 : 1;
  if (verdict.status !== "unknown" || !verdict.tested) return 4;
  return verdict.bounded ? 2 + 1 / verdict.bounded : 3;
}

/**
 * Puts an implication to a prover that knows only equations. `p` implies `q` if `q = true` holds
 * under `p`, and `p` never holds if `0 = 1` holds under it.
 */
function impliesByOwnProver(domain: Domain, premise: Expr, conclusion?: Expr): boolean {
  const { prove } = domain.spec;
  const [sort] = domain.sorts;
  const [lhs, rhs] = conclusion
    ? [trueConstant(domain, conclusion), conclusion]
    : sort.corners.map((value) => domain.literalOf(value, sort));
  if (!prove || !lhs || !rhs || lhs === rhs) return false;
  const [left, right, condition] = partsToProve(domain, new Instance(lhs, rhs, premise));
  return heeding("condition", prove, "it has no conditions")(left, right, {
    condition,
    agreement: "refines",
  }) === true;
}

/** Whether a rule with these operators may be valid one way only: `(div ?a ?a) ==> 1` refines, and its reverse does not. */
function isDirected(domain: Domain, names: readonly string[]): boolean {
  return domain.agreement === "refines" &&
    domain.operators.some((op) => domain.isPartial(op) && names.includes(op.name));
}

/** Equal for rules that have the same verdict. */
export function verdictKey(domain: Domain, rule: Rule): string {
  return isDirected(domain, rule.atoms) ? rule.key : rule.equation;
}

/** Whether it is proved that a condition, as people write it, holds at no input. */
export async function neverHolds(domain: Domain, condition: Term): Promise<boolean> {
  using validator = new Validator(contextOf(domain), "search");
  for (const [resolved] of domain.resolveAll([], [condition])) {
    if (!await validator.implies(resolved, undefined)) return false;
  }
  return true;
}
