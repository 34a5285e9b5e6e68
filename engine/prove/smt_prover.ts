/**
 * Proves a rule by asking a solver for a counterexample: if there is none, the rule is valid. A solver answers
 * some forms of a query far sooner than others, so it may be asked with products made linear (`linearize.ts`),
 * with bit-vectors as integers (`as_integers.ts`), as the domain wrote it, and case by case.
 */

import type { Context } from "../language/context.ts";
import type { Domain } from "../language/domain.ts";
import { holdsAt } from "../language/evaluate.ts";
import { type Expr, type Variable, variablesIn } from "../language/expr.ts";
import type { Instance } from "../language/instances.ts";
import type { Refuter } from "../language/refuter.ts";
import { inputsNear, sampleInputs } from "../language/sampler.ts";
import { conjunction, conjunctsOf } from "../language/truth.ts";
import {
  argumentsQuery,
  counterexampleQuery,
  modelValue,
  smtLiteral,
  SmtScope,
  weakerConditionQuery,
} from "../smt/encode.ts";
import { applies, parseQuery, printSmt, type Query, smt, type SmtTerm } from "../smt/smt_term.ts";
import { distinctBy } from "../support/collections.ts";
import { timed } from "../support/stopwatch.ts";
import { isUnsatisfiableByPieces } from "./arithmetic/pieces.ts";
import { asIntegers, converts } from "./as_integers.ts";
import { decide } from "./diagrams/decide.ts";
import { installedSolver, solverName } from "./installed_solver.ts";
import { linearize } from "./linearize.ts";
import type { Answer, CheckOptions, Solver } from "./solver.ts";
import { asStep, inSteps } from "./time_limit.ts";
import type { Verdict } from "./verdict.ts";

const QUOTIENTS = ["bvudiv", "bvurem", "bvsdiv", "bvsrem"];

/** Enough for zero and the powers of two in 64 bits. */
const MOST_CASES = 65;
/** A unit of Z3's work takes about eight times as long in arithmetic as in a circuit. */
const AS_INTEGERS = { tactics: [undefined], effort: 1 / 8 };
/** Z3's older solver for arithmetic is the quicker one on small queries, and gives up more often. */
const LINEAR_TACTICS = [
  "(using-params smt :arith.solver 2 :arith.propagate_eqs false :phase_selection 0)",
  undefined,
];

/** A small diagram takes 2 to 20 ms, by the effort, and a large one up to 200. Most that need more need far more. */
const diagramSteps = (size: DiagramSize, effort: number): number =>
  size === "large" ? 3_000_000 : 1_000_000 * Math.min(0.3, Math.max(0.05, effort));

/** A few milliseconds. Five times as many steps prove hardly any more rules. */
const PIECE_STEPS = 2000;

type DiagramSize = "small" | "large";

/**
 * Z3 takes seconds to build a circuit that divides numbers of this width, and hardly counts that as
 * work. With less than this effort it then proves nothing that rewriting alone would not.
 */
const DIVIDER = { width: 32, effort: 0.5 };
const DIVIDING = [...QUOTIENTS, "fp.div", "fp.sqrt"];
const BY_REWRITING = "(then simplify propagate-values solve-eqs simplify)";

const preludeOf = (domain: Domain) => parseQuery(domain.encoding!.prelude ?? "");

const PROVED: Verdict = { status: "valid", how: "smt" };

export class SmtProver implements Disposable {
  readonly #solver: Solver;
  readonly #queries = new WeakMap<Instance, Query>();
  private readonly domain: Domain;
  readonly #effort: number;

  /**
   * The `refuter` confirms counterexamples, and the `solver` is disposed of with this prover. In a search with
   * little effort, Z3 builds no circuit for a wide division.
   */
  constructor(
    context: Context,
    private refuter: Refuter,
    solver: Solver,
    private isSearch: boolean,
  ) {
    this.domain = context.domain;
    this.#effort = context.effort;
    this.#solver = solver;
  }

  #queryOf(instance: Instance): Query {
    return this.#queries.getOrInsertComputed(
      instance,
      () => counterexampleQuery(this.domain, instance),
    );
  }

  /** Undefined unless the rule is about bit-vectors, and its decision diagram is within the size. */
  proveByDiagrams(instance: Instance, size: DiagramSize): Verdict | undefined {
    const decided = this.#askDiagrams(this.#queryOf(instance), size);
    if (decided?.status === "sat") return this.#confirmed(instance, decided.model);
    return decided && { status: "valid", how: "normal-form" };
  }

  /** Undefined unless the rule is about integers, and splitting it into pieces proves it. */
  proveByPieces(instance: Instance): Verdict | undefined {
    return this.#askPieces(this.#queryOf(instance)) ? PROVED : undefined;
  }

  async prove(instance: Instance): Promise<Verdict> {
    const { domain } = this;
    const query = this.#queryOf(instance);
    const relaxed = await this.#checkRelaxed(query);
    if (relaxed === "unsat") return PROVED;

    // Bit-vectors without products are quicker as integers, and so are quotients and conversions.
    const prelude = domain.once(preludeOf);
    const integers = solverName() === "bitwuzla"
      ? undefined
      : asStep(this.#effort, () => asIntegers(query, prelude));
    const isWorthAsking = integers &&
      (!applies(integers, "*", "div", "mod") || converts([query, prelude]));
    if (isWorthAsking && await this.#isUnsatisfiable(integers, AS_INTEGERS)) return PROVED;
    const divides = integers && applies(query, ...QUOTIENTS);
    if (divides && await this.#checkRelaxed(integers, AS_INTEGERS.effort) === "unsat") {
      return PROVED;
    }

    // Samples are far cheaper than nonlinear arithmetic.
    const isTooLarge = this.#isTooLarge(instance, query);
    const count = relaxed === "open" || isTooLarge ? 3000 : 0;
    const { counterexample } = asStep(
      this.#effort,
      () => this.refuter.test(instance, inputsNear(domain, instance, count)),
    );
    if (counterexample) return counterexample;

    // Rewriting comes first at any effort, so that more effort never loses a proof that it finds.
    const { tactic, fallbacks = [] } = domain.encoding!;
    const tactics = [
      ...needsWideDivider(instance, query) ? [BY_REWRITING] : [],
      ...isTooLarge ? [] : [tactic],
      ...fallbacks,
    ];
    const answer = await this.#solver.check(query, instance.variables.length, { tactics });
    if (answer.status === "unsat") return PROVED;
    if (answer.status === "sat") return this.#confirmed(instance, answer.model);
    if (answer.fault) return { status: "unknown", why: answer.fault };
    if (await this.#holdsInOtherWays(instance, query)) return PROVED;
    const why =
      `${solverName()} gave up within its limit; a larger --effort than ${this.#effort} may settle it`;
    return { status: "unknown", why };
  }

  #askDiagrams(query: Query, size: DiagramSize): Answer | undefined {
    const prelude = this.domain.once(preludeOf);
    return timed("solver", () => decide(query, prelude, diagramSteps(size, this.#effort)));
  }

  #askPieces(query: Query): boolean {
    const prelude = this.domain.once(preludeOf);
    return timed("solver", () => isUnsatisfiableByPieces(query, prelude, PIECE_STEPS));
  }

  /** Whether building the query's circuit would use up the effort. Only the embedded Z3 is that slow. */
  #isTooLarge(instance: Instance, query: Query): boolean {
    return this.isSearch && this.#effort < DIVIDER.effort && !installedSolver() &&
      needsWideDivider(instance, query);
  }

  /** A model counts only once the evaluator has found the rule false there. */
  #confirmed(instance: Instance, model: SmtTerm[]): Verdict {
    const input = model.map((term, i) => modelValue(instance.variables[i].sort, term));
    const { counterexample, unsure } = this.refuter.test(
      instance,
      input.includes(undefined) ? [] : [input],
    );
    const at = model.map(printSmt).join(", ");
    const why = unsure
      ? `it depends on a result that the domain leaves open, at ${at}`
      : `the evaluator does not confirm ${solverName()}'s counterexample ${at}`;
    return counterexample ?? { status: "unknown", why };
  }

  /** The last things to try, once the solver has given up on the whole query. */
  async #holdsInOtherWays(
    instance: Instance,
    query: Query,
  ): Promise<boolean> {
    const byArguments = argumentsQuery(this.domain, instance);
    const isWorthAsking = byArguments &&
      !this.#isTooLarge(instance, byArguments);
    return (isWorthAsking && await this.#isUnsatisfiable(byArguments, { effort: 1 / 4 })) ||
      await this.#holdsByCases(instance, query);
  }

  /**
   * Proves a rule separately at each value that its condition allows. `(pow2 ?c)` allows 32 values
   * of `?c`, and dividing by each of those is an easy query.
   */
  async #holdsByCases({ condition, variables }: Instance, query: Query): Promise<boolean> {
    const conjuncts = conjunctsOf(this.domain, condition).filter((part) =>
      variablesIn(part).length === 1 && this.domain.canEvaluate(part)
    );
    for (const parts of Map.groupBy(conjuncts, (part) => variablesIn(part)[0]).values()) {
      if (await this.#holdsAtEach(conjunction(this.domain, parts)!, variables, query)) return true;
    }
    return false;
  }

  /** Whether the query has no solution at any value that a `condition` on one of its `variables` allows. */
  async #holdsAtEach(
    condition: Expr,
    variables: readonly Variable[],
    query: Query,
  ): Promise<boolean> {
    const [variable] = variablesIn(condition);
    const { sort } = variable;
    const met = sampleInputs([sort], 16, 4096).filter((input) =>
      holdsAt(condition, [variable], input)
    );
    const values = distinctBy(met.map(([value]) => value), (value) => sort.key(value));
    if (met.length > 1024 || values.length > MOST_CASES) return false;

    const scope = new SmtScope(this.domain, [variable]);
    const remaining = [...scope.assert(scope.holds(condition))];
    for (let cases = 0; cases <= MOST_CASES; cases++) {
      // The solver is asked only for the values that samples have missed.
      if (cases === values.length) {
        const next = await this.#solver.check(remaining, 1);
        if (next.status !== "sat") return next.status === "unsat";
        values.push(modelValue(sort, next.model[0]));
      }
      if (values[cases] === undefined) return false;
      const [name, literal] = [`v${variables.indexOf(variable)}`, smtLiteral(sort, values[cases])];
      if (!await this.#isUnsatisfiable([...query, smt`(assert (= ${name} ${literal}))`])) {
        return false;
      }
      remaining.push(smt`(assert (distinct v0 ${literal}))`);
    }
    return false;
  }

  /** See `Validator.implies`. */
  async implies(premise: Expr, conclusion?: Expr): Promise<boolean> {
    const scope = new SmtScope(
      this.domain,
      variablesIn(conclusion ? [premise, conclusion] : premise),
    );
    const fails = conclusion ? smt`(not ${scope.holds(conclusion)})` : "true";
    const query = scope.assert(smt`(and ${scope.holds(premise)} ${fails})`);
    if (!installedSolver() && this.#askPieces(query)) return true;
    return await this.#checkRelaxed(query) === "unsat" || await this.#isUnsatisfiable(query);
  }

  /** See `Validator.isWeakest`. */
  async isWeakest(instance: Instance, others: readonly Variable[]): Promise<boolean> {
    const query = weakerConditionQuery(this.domain, instance, others);
    const answer = installedSolver() ? undefined : this.#askDiagrams(query, "small");
    if (answer) return answer.status === "unsat";
    // The domain's own tactic need not know quantifiers.
    // Over circuits, a unit of work on one takes far more time and memory than usual.
    const effort = others.some(({ sort }) => sort.width > 0) ? 1 / 4 : 1;
    const options = others.length > 0 ? { tactics: [undefined], effort } : {};
    return await this.#isUnsatisfiable(query, options);
  }

  /** "none" if the query has no linear relaxation, and "open" if none of them settles it. */
  async #checkRelaxed(query: Query, effort = 1): Promise<"unsat" | "open" | "none"> {
    let result: "open" | "none" = "none";
    for (const relaxed of inSteps(this.#effort, linearize(query))) {
      if (await this.#isUnsatisfiable(relaxed, { tactics: LINEAR_TACTICS, effort })) return "unsat";
      result = "open";
    }
    return result;
  }

  async #isUnsatisfiable(
    query: Query | string | undefined,
    options?: CheckOptions,
  ): Promise<boolean> {
    return query !== undefined && (await this.#solver.check(query, 0, options)).status === "unsat";
  }

  [Symbol.dispose](): void {
    this.#solver[Symbol.dispose]();
  }
}

function needsWideDivider({ variables }: Instance, query: Query): boolean {
  return variables.some(({ sort }) => sort.width >= DIVIDER.width) && needsDivider(query);
}

/** Whether a term has a square root, or a quotient by anything but a literal. */
function needsDivider(term: SmtTerm): boolean {
  if (typeof term === "string") return false;
  const divides = DIVIDING.includes(term[0] as string);
  return (divides && !/^(#|\(_ )/.test(printSmt(term.at(-1)!))) || term.some(needsDivider);
}
