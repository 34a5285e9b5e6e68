/**
 * Decides whether rules are valid. In goes a rule, and out comes a verdict: valid, invalid with a
 * counterexample, or unknown.
 *
 * The cheapest means goes first. Sample inputs refute `(min ?a ?b) ==> ?a` at once. They cannot
 * refute `(min ?a ?a) ==> ?a`, so that is proved: by trying every input if there are few, or else by
 * Z3 (`solver.ts`), by the domain's own prover, or from its trusted rules (`trusted.ts`). A
 * counterexample from Z3 counts only once the evaluator confirms it.
 */

import type { Domain } from "../../language/domain.ts";
import { freeAtomsOf, type Instance, instancesOf, writtenTerm } from "../../language/instances.ts";
import { Refuter, type TestResult } from "../../language/refuter.ts";
import {
  allInputs,
  type Input,
  inputCount,
  inputsNear,
  sampleInputs,
} from "../../language/sample_inputs.ts";
import {
  argumentsQuery,
  counterexampleQuery,
  modelValue,
  SmtScope,
  weakerConditionQuery,
} from "../../language/smt.ts";
import { trueConstant } from "../../language/truth.ts";
import { typings } from "../../language/typing.ts";
import { distinctBy } from "../../support/collections.ts";
import { timed } from "../../support/stopwatch.ts";
import { partsOf, type PlainRule } from "../../language/terms/plain_rule.ts";
import { showTerm, type Term } from "../../language/terms/term.ts";
import { asIntegers } from "./as_integers.ts";
import { inputsByCase } from "./case_inputs.ts";
import { solverName } from "./installed_solver.ts";
import { linearize } from "./linearize.ts";
import { type CheckOptions, Solver } from "./solver.ts";
import { followsFromTrusted } from "./trusted.ts";
import type { Verdict } from "./verdict.ts";

export interface ValidateOptions {
  /** Multiplies the work that Z3 may do on a rule; 1 by default. */
  effort?: number;
}

interface ValidatorOptions extends ValidateOptions {
  /** The rules to come are known to follow from the domain's trusted ones. */
  derived?: boolean;
  /** Which of Z3's threads to use, counting from 0. */
  thread?: number;
}

/** Up to this many inputs, trying them all is faster than asking Z3. */
const FEW_INPUTS = 2 ** 12;
const MOST_INPUTS = 2 ** 24;
/** Enough for zero and the powers of two in 64 bits. */
const MOST_CASES = 65;
/** A unit of Z3's work takes about eight times as long in arithmetic as in a circuit. */
const AS_INTEGERS = { tactics: [undefined], effort: 1 / 8 };
/** Z3's older solver for arithmetic is the quicker one on small queries, and gives up more often. */
const LINEAR_TACTICS = [
  "(using-params smt :arith.solver 2 :arith.propagate_eqs false :phase_selection 0)",
  undefined,
];
const UNTESTED: TestResult = { held: false, defined: false, unsure: false };

export class Validator extends Refuter implements Disposable {
  readonly #settled = new Map<string, Verdict>();
  readonly #solver?: Solver;

  constructor(domain: Domain, private options: ValidatorOptions = {}) {
    super(domain);
    this.#solver = domain.solver && new Solver(domain.solver, options.effort, options.thread);
  }

  /** A rule is valid if each of its instances is. */
  async validate(rule: PlainRule): Promise<Verdict> {
    const key = verdictKey(this.domain, rule);
    let verdict = this.#settled.get(key);
    if (verdict) return verdict;
    for (const instance of instancesOf(this.domain, rule)) {
      const own = await this.#decide(instance);
      // A witness names variables, which the reverse rule may call otherwise.
      if (own.status === "invalid") return own;
      if (
        !verdict ||
        (verdict.status === "valid"
          ? own.status === "unknown" || verdict.vacuous
          : verdict.tested && own.status === "unknown")
      ) {
        verdict = own;
      }
    }
    this.#settled.set(key, verdict!);
    return verdict!;
  }

  async #decide(instance: Instance): Promise<Verdict> {
    const { domain } = this;
    const evaluable = domain.canEvaluate(partsOf(instance));
    let result = evaluable ? this.test(instance, this.samples(instance)) : UNTESTED;
    // Without a solver, nothing else would show that the rule says anything.
    if (evaluable && !result.counterexample && !result.defined && !this.#solver) {
      result = this.test(instance, inputsNear(domain, instance, 2000));
    }
    if (result.counterexample) return result.counterexample;
    const vacuous = instance.condition !== undefined && !result.held &&
      await this.neverHolds(instance.condition);
    if (
      evaluable && !result.defined && !vacuous && domain.agreement === "where-defined" &&
      (!this.#solver || instance.condition === undefined)
    ) {
      return { status: "unknown", why: "no input was found at which both sides are defined" };
    }
    const verdict = await this.#prove(instance, evaluable);
    if (verdict?.status === "valid") {
      // A domain's own prover is the one kind of proof that nothing else checks.
      const isChecked = verdict.how !== "normal-form" || !evaluable;
      const slip = isChecked
        ? undefined
        : this.test(instance, this.#furtherInputs(instance, 256)).counterexample;
      return slip ?? (vacuous ? { ...verdict, vacuous } : verdict);
    }
    if (verdict?.status === "invalid") return verdict;

    // No proof came, so look harder for a counterexample.
    const more = evaluable ? this.#furtherInputs(instance, 4096) : [];
    const last = this.test(instance, more);
    return last.counterexample ?? verdict ?? {
      status: "unknown",
      why: `tested at ${more.length} inputs, but the domain offers no proof`,
      tested: last.held && !last.unsure,
    };
  }

  /** About three and a half times `count` inputs: at corners, at random, near the constants, and by case. */
  #furtherInputs(instance: Instance, count: number): Input[] {
    return [
      ...sampleInputs(instance.takes, 2 * count, count),
      ...inputsNear(this.domain, instance, Math.min(2000, 2 * count)),
      ...inputsByCase(this.domain, instance),
    ];
  }

  /** Undefined if the domain has no means of proof. */
  async #prove(instance: Instance, evaluable: boolean): Promise<Verdict | undefined> {
    const { domain } = this;
    const { prove, fastForwarding } = domain.spec;
    const inputs = evaluable ? exactInputs(domain, instance) : Infinity;
    const exhaust = (): Verdict => {
      const { counterexample, unsure } = this.test(instance, allInputs(instance.takes));
      if (counterexample || !unsure) {
        return counterexample ?? { status: "valid", how: "exhaustive" };
      }
      return { status: "unknown", why: "the domain leaves a result open at some input" };
    };
    let verdict = inputs <= FEW_INPUTS ? exhaust() : undefined;
    if (this.#solver && (!verdict || verdict.status === "unknown")) {
      verdict = await this.#askSolver(instance);
    }
    if (verdict && verdict.status !== "unknown") return verdict;
    const affordable = MOST_INPUTS * (this.#solver ? Math.min(1, this.options.effort ?? 1) : 1);
    if (inputs > FEW_INPUTS && inputs <= affordable) return exhaust();
    if (prove) {
      const [lhs, rhs, condition] = partsOf(instance).map((part) => writtenTerm(domain, part));
      const proof = timed(
        "solver",
        () => prove(lhs, rhs, { condition, agreement: domain.agreement }),
      );
      return proof === true
        ? { status: "valid", how: "normal-form" }
        : { status: "unknown", why: proof };
    }
    if (!fastForwarding || fastForwarding.conditional) return verdict;
    if (this.options.derived || followsFromTrusted(domain, instance)) {
      return { status: "valid", how: "derived" };
    }
    return { status: "unknown", why: "not derived from the trusted rules within the limits" };
  }

  async #askSolver(instance: Instance): Promise<Verdict> {
    const query = counterexampleQuery(this.domain, instance);
    const proved: Verdict = { status: "valid", how: "smt" };
    const relaxed = await this.#checkRelaxed(query);
    if (relaxed === "unsat") return proved;
    // Bit-vectors without products are quicker as integers. Those with quotients come last.
    const integers = solverName() === "bitwuzla" ? undefined : asIntegers(query);
    const isLinear = !/\((\*|div|mod) /.test(integers ?? "");
    if (isLinear && await this.#isUnsatisfiable(integers, AS_INTEGERS)) return proved;
    // Samples are far cheaper than nonlinear arithmetic.
    const found = relaxed === "open" &&
      this.test(instance, inputsNear(this.domain, instance, 3000)).counterexample;
    if (found) return found;
    const answer = await this.#solver!.check(query, instance.takes.length);
    if (answer.status === "unsat") return proved;
    if (answer.status === "unknown") {
      if (!answer.aborted && await this.#holdsInOtherWays(instance, query, integers)) return proved;
      const why = answer.aborted
        ? "Z3 ran out of memory"
        : `${solverName()} gave up within its limit; a larger --effort than ${
          this.options.effort ?? 1
        } may settle it`;
      return { status: "unknown", why };
    }
    const input = answer.model.map((term, i) => modelValue(instance.takes[i], term));
    const result = input.includes(undefined) ? UNTESTED : this.test(instance, [input]);
    const at = answer.model.map(showTerm).join(", ");
    return result.counterexample ?? {
      status: "unknown",
      why: result.unsure
        ? `it depends on a result that the domain leaves open, at ${at}`
        : `the evaluator does not confirm ${solverName()}'s counterexample ${at}`,
    };
  }

  /** For a query on which the solver has given up. `integers` is the same query, if it can be said so. */
  async #holdsInOtherWays(instance: Instance, query: string, integers?: string): Promise<boolean> {
    const divides = integers !== undefined && /\(bv[us](div|rem) /.test(query);
    return await this.#isUnsatisfiable(argumentsQuery(this.domain, instance), { effort: 1 / 4 }) ||
      (divides && await this.#checkRelaxed(integers, AS_INTEGERS.effort) === "unsat") ||
      await this.#holdsByCases(instance, query);
  }

  /** Where a condition leaves its one variable few values, each of those makes an easy query. */
  async #holdsByCases(instance: Instance, query: string): Promise<boolean> {
    const { domain } = this;
    const { condition, variables } = instance;
    const [variable, ...others] = condition === undefined ? [] : freeAtomsOf(domain, condition);
    if (!variable || others.length > 0 || !domain.canEvaluate(condition!)) return false;
    const [sort, holds] = [domain.sortOf(variable), domain.evaluator(condition!, [variable])];
    const met = sampleInputs([sort], 16, 4096).filter((input) =>
      domain.truthSort!.isTrue(holds(input))
    );
    const values = distinctBy(met.map(([value]) => value), (value) => sort.key(value));
    if (met.length > 1024 || values.length > MOST_CASES) return false;

    const scope = new SmtScope(domain, [variable]);
    let open = scope.assert(scope.holds(condition!));
    for (let cases = 0; cases <= MOST_CASES; cases++) {
      // Z3 is asked only for the values that samples have missed.
      if (cases === values.length) {
        const next = await this.#solver!.check(open, 1);
        if (next.status !== "sat") return next.status === "unsat";
        values.push(modelValue(sort, next.model[0]));
      }
      if (values[cases] === undefined) return false;
      const literal = sort.spec.smt!.literal(values[cases]);
      const oneCase = `${query}(assert (= v${variables.indexOf(variable)} ${literal}))`;
      if (!await this.#isUnsatisfiable(oneCase)) return false;
      open += `(assert (distinct v0 ${literal}))`;
    }
    return false;
  }

  /** Whether it is proved that an explicit condition holds at no input. */
  neverHolds(condition: Term): Promise<boolean> {
    return this.implies(condition, undefined);
  }

  /** Whether it is proved that one explicit condition holds wherever another does. Undefined never holds. */
  async implies(premise: Term, conclusion: Term | undefined): Promise<boolean> {
    const { domain } = this;
    const parts = conclusion === undefined ? [premise] : [premise, conclusion];
    const variables = freeAtomsOf(domain, parts);
    const takes = variables.map((variable) => domain.sortOf(variable));
    if (this.#solver) {
      const scope = new SmtScope(domain, variables);
      const fails = conclusion === undefined ? "true" : `(not ${scope.holds(conclusion)})`;
      const query = scope.assert(`(and ${scope.holds(premise)} ${fails})`);
      return await this.#checkRelaxed(query) === "unsat" || await this.#isUnsatisfiable(query);
    }
    const both = { lhs: premise, rhs: conclusion ?? premise, variables, takes };
    if (domain.canEvaluate(parts) && exactInputs(domain, both) <= MOST_INPUTS) {
      const [first, second] = parts.map((part) => domain.evaluator(part, variables));
      const truth = domain.truthSort!;
      return Iterator.from(allInputs(takes)).every((input) =>
        !truth.truthOf(first(input)) || truth.isTrue(second?.(input))
      );
    }
    // A condition that makes two different constants equal is impossible.
    const [lhs, rhs] = conclusion === undefined
      ? domain.sorts[0].corners.map((value) => domain.literalOf(value, domain.sorts[0]))
      : [trueConstant(domain, conclusion), writtenTerm(domain, conclusion)];
    const claim = { condition: writtenTerm(domain, premise), agreement: "refines" as const };
    const { prove } = domain.spec;
    // A prover with no third parameter would not see the condition.
    return lhs !== undefined && rhs !== undefined && lhs !== rhs && prove?.length === 3 &&
      prove(lhs, rhs, claim) === true;
  }

  /** Whether it is proved that a valid rule is false wherever its condition fails, at some values of the `others`. */
  async isWeakest(instance: Instance, others: readonly string[]): Promise<boolean> {
    if (this.#solver) {
      const query = weakerConditionQuery(this.domain, instance, others);
      // The domain's own tactic need not know quantifiers.
      return await this.#isUnsatisfiable(query, others.length > 0 ? { tactics: [undefined] } : {});
    }
    if (others.length > 0 || exactInputs(this.domain, instance) > MOST_INPUTS) return false;
    const { domain } = this;
    const [lhs, rhs, condition] = partsOf(instance).map((part) =>
      domain.evaluator(part, instance.variables)
    );
    return Iterator.from(allInputs(instance.takes)).every((input) =>
      domain.truthSort!.isTrue(condition(input)) || lhs(input) === undefined ||
      domain.differ(lhs(input), rhs(input), domain.sortOf(instance.lhs))
    );
  }

  /** "none" if the query has no linear relaxation, and "open" if none of them settles it. */
  async #checkRelaxed(query: string, effort = 1): Promise<"unsat" | "open" | "none"> {
    let result: "open" | "none" = "none";
    for (const relaxed of linearize(query)) {
      if (await this.#isUnsatisfiable(relaxed, { tactics: LINEAR_TACTICS, effort })) return "unsat";
      result = "open";
    }
    return result;
  }

  async #isUnsatisfiable(query: string | undefined, options?: CheckOptions): Promise<boolean> {
    return query !== undefined && (await this.#solver!.check(query, 0, options)).status === "unsat";
  }

  [Symbol.dispose](): void {
    this.#solver?.[Symbol.dispose]();
  }
}

/** How many inputs there are to try. Approximate values can refute, but never prove. */
function exactInputs(domain: Domain, instance: Instance): number {
  const isApproximate = (term: Term): boolean =>
    domain.sortOf(term).spec.differ !== undefined ||
    (typeof term !== "string" && term.slice(1).some(isApproximate));
  return partsOf(instance).some(isApproximate) ? Infinity : inputCount(instance.takes);
}

/** Equal for rules that have the same verdict. Refinement judges a partial rule's directions apart. */
export function verdictKey(domain: Domain, rule: PlainRule): string {
  const mayLackValue = () =>
    domain.operators.some((op) => domain.isPartial(op) && rule.atoms.includes(op.name));
  return domain.agreement === "refines" && mayLackValue() ? rule.key : rule.equation;
}

/** Whether it is proved that a condition, as people write it, holds at no input. */
export async function neverHolds(domain: Domain, condition: Term): Promise<boolean> {
  using validator = new Validator(domain);
  for (const [explicit] of typings(domain, [], [condition])) {
    if (!await validator.neverHolds(explicit)) return false;
  }
  return true;
}
