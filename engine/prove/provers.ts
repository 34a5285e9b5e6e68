/**
 * The ways to prove a rule, in the order in which they are tried. Searches and `verify` share the one list,
 * so `verify` can prove whatever a search has proved.
 *
 * A prover takes a rule at one choice of sorts. It gives a verdict, or nothing if it does not apply:
 * trying every input settles `(& ?a ?a) ==> ?a` in `bool`, and says nothing of a rule about reals.
 */

import type { Context } from "../language/context.ts";
import type { Domain } from "../language/domain.ts";
import { type Expr, sortsOf, subtermsOf, variablesIn } from "../language/expr.ts";
import { type Instance, partsToProve, sortedRule } from "../language/instances.ts";
import type { Refuter } from "../language/refuter.ts";
import { allInputs, inputCount } from "../language/sampler.ts";
import { timed } from "../support/stopwatch.ts";
import { installedSolver, solverName } from "./installed_solver.ts";
import type { SmtProver } from "./smt_prover.ts";
import type { Solver } from "./solver.ts";
import { asStep, endedAt, timeAfter } from "./time_limit.ts";
import { followsFromTrusted } from "./trusted.ts";
import type { Verdict } from "./verdict.ts";

/** What provers work with. A validator keeps these from rule to rule. */
export interface Tools {
  context: Context;
  purpose: Purpose;
  refuter: Refuter;
  /** Absent unless the domain's proofs rest on its SMT encoding. */
  smt?: SmtProver;
  /** For the scripts that a domain writes itself. */
  solver: Solver;
}

type Prover = (
  instance: Instance,
  tools: Tools,
) => Verdict | undefined | Promise<Verdict | undefined>;

/**
 * Why a verdict is wanted:
 *
 * - `verify`: a person asked, and will read the counterexample.
 * - `search`: the rule is one of many candidates, so a hard proof is not worth its time.
 * - `proof`: the same, and a candidate with no proof is dropped however well it stands up to tests.
 */
export type Purpose = "verify" | "search" | "proof";

/** Up to this many inputs, trying them all is faster than asking Z3. */
const FEW_INPUTS = 2 ** 12;
export const MOST_INPUTS = 2 ** 24;

/**
 * How many inputs a proof by trying them all would take. It is infinite for approximate values,
 * which can refute but never prove.
 */
export function exactInputs(domain: Domain, terms: readonly Expr[]): number {
  const isExact = domain.canEvaluate(terms) &&
    subtermsOf(terms).every(({ sort }) => !sort.spec.differ);
  return isExact ? inputCount(sortsOf(variablesIn(terms))) : Infinity;
}

/** So many inputs count as one step of the time limit. */
const INPUTS_PER_STEP = 2 ** 19;

function byEveryInput(instance: Instance, { context, refuter }: Tools): Verdict {
  const end = timeAfter(1 + inputCount(instance.takes) / INPUTS_PER_STEP, context.effort);
  const { counterexample, unsure } = endedAt(
    end,
    () => refuter.test(instance, allInputs(instance.takes)),
  );
  if (counterexample) return counterexample;
  return unsure
    ? { status: "unknown", why: "the domain leaves a result open at some input" }
    : { status: "valid", how: "exhaustive" };
}

const byFewInputs: Prover = (instance, tools) =>
  exactInputs(tools.context.domain, instance.parts) <= FEW_INPUTS
    ? byEveryInput(instance, tools)
    : undefined;

const byManyInputs: Prover = (instance, tools) => {
  const { context: { domain, effort }, smt } = tools;
  const inputs = exactInputs(domain, instance.parts);
  const affordable = MOST_INPUTS * (smt ? Math.min(1, effort) : 1);
  return inputs > FEW_INPUTS && inputs <= affordable ? byEveryInput(instance, tools) : undefined;
};

/** A user who names a solver wants that solver's opinion, so diagrams and pieces are then not used. */
const bySmallDiagrams: Prover = (instance, { smt }) =>
  installedSolver() ? undefined : smt?.proveByDiagrams(instance, "small");

/** A diagram's size depends on the order of the variables, and a search may have proved the reverse rule. */
const byLargeDiagrams: Prover = (instance, { smt, purpose }) =>
  installedSolver() || purpose !== "verify" ? undefined : smt?.proveByDiagrams(instance, "large");

const byPieces: Prover = (instance, { smt }) =>
  installedSolver() ? undefined : smt?.proveByPieces(instance);

const bySolver: Prover = (instance, { smt }) => smt?.prove(instance);

const byObligations: Prover = async (instance, { context: { domain, effort }, solver }) => {
  const { obligations } = domain.spec;
  if (!obligations) return undefined;
  const scripts = asStep(effort, () => obligations(sortedRule(domain, instance)));
  if (typeof scripts === "string") return { status: "unknown", why: scripts };
  for (const script of scripts) {
    const answer = await solver.check(script, 0);
    if (answer.status === "unsat") continue;
    const fault = answer.status === "unknown" ? answer.fault : undefined;
    return { status: "unknown", why: fault ?? `${solverName()} found no proof` };
  }
  return { status: "valid", how: "smt" };
};

function byDomainsProver(
  instance: Instance,
  { context: { domain, effort } }: Tools,
): Verdict | undefined {
  const { agreement, spec: { prove } } = domain;
  if (!prove) return undefined;
  const [lhs, rhs, condition] = partsToProve(domain, instance);
  const proof = timed(
    "solver",
    () => asStep(effort, () => prove(lhs, rhs, { condition, agreement })),
  );
  return proof === true
    ? { status: "valid", how: "normal-form" }
    : { status: "unknown", why: proof };
}

const byProveFirst: Prover = (instance, tools) =>
  tools.context.domain.solver?.proveFirst && !installedSolver()
    ? byDomainsProver(instance, tools)
    : undefined;

const byProveLast: Prover = (instance, tools) =>
  tools.context.domain.solver?.proveFirst ? undefined : byDomainsProver(instance, tools);

/**
 * Whether a derivation from the trusted rules counts as a proof. It does not if they hold only for
 * some inputs, as `(log (* ?a ?b))` splits only for positive ones, or if the domain has a prover.
 */
function trustsDerivations({ spec: { fastForwarding, prove } }: Domain): boolean {
  return fastForwarding !== undefined && !fastForwarding.conditional && !prove;
}

const byTrustedRules: Prover = (instance, { context: { domain } }) => {
  if (!trustsDerivations(domain)) return undefined;
  return followsFromTrusted(domain, instance)
    ? { status: "valid", how: "derived" }
    : { status: "unknown", why: "not derived from the trusted rules within the limits" };
};

/** Cheapest first. */
const PROVERS: Prover[] = [
  byFewInputs,
  bySmallDiagrams,
  byPieces,
  byProveFirst,
  bySolver,
  byLargeDiagrams,
  byManyInputs,
  byObligations,
  byProveLast,
  byTrustedRules,
];

/** The first verdict that is not unknown, or else the last. Undefined if no prover applies. */
export async function prove(
  instance: Instance,
  tools: Tools,
): Promise<Verdict | undefined> {
  let verdict: Verdict | undefined;
  for (const prover of PROVERS) {
    verdict = await prover(instance, tools) ?? verdict;
    if (verdict && verdict.status !== "unknown") break;
  }
  return verdict;
}
