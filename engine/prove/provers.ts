/**
 * The ways to prove a rule, and the order in which each purpose tries them.
 *
 * A prover takes a rule at one choice of sorts. It gives a verdict, or nothing if it does not apply:
 * trying every input settles `(& ?a ?a) ==> ?a` in `bool`, and says nothing of a rule about reals.
 */

import type { Context } from "../language/context.ts";
import type { Domain } from "../language/domain.ts";
import { type Expr, sortsOf, subtermsOf, variablesIn } from "../language/expr.ts";
import { type Instance, sortedRule, writtenTerm } from "../language/instances.ts";
import type { Refuter } from "../language/refuter.ts";
import { allInputs, inputCount } from "../language/sampler.ts";
import { timed } from "../support/stopwatch.ts";
import { installedSolver, solverName } from "./installed_solver.ts";
import type { SmtProver } from "./smt_prover.ts";
import type { Solver } from "./solver.ts";
import { followsFromTrusted } from "./trusted.ts";
import type { Verdict } from "./verdict.ts";

/** What provers work with. A validator keeps these from rule to rule. */
export interface Tools {
  context: Context;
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
 * - `fast-forward`: the candidate was just derived from the domain's trusted rules.
 */
export type Purpose = "verify" | "search" | "proof" | "fast-forward";

/** Up to this many inputs, trying them all is faster than asking Z3. */
const FEW_INPUTS = 2 ** 12;
export const MOST_INPUTS = 2 ** 24;

/** How many inputs there are to try. Approximate values can refute, but never prove. */
export function exactInputs(domain: Domain, terms: readonly Expr[]): number {
  const isExact = domain.canEvaluate(terms) &&
    subtermsOf(terms).every(({ sort }) => !sort.spec.differ);
  return isExact ? inputCount(sortsOf(variablesIn(terms))) : Infinity;
}

function byEveryInput(instance: Instance, refuter: Refuter): Verdict {
  const { counterexample, unsure } = refuter.test(instance, allInputs(instance.takes));
  if (counterexample) return counterexample;
  return unsure
    ? { status: "unknown", why: "the domain leaves a result open at some input" }
    : { status: "valid", how: "exhaustive" };
}

const byFewInputs: Prover = (instance, { context: { domain }, refuter }) =>
  exactInputs(domain, instance.parts) <= FEW_INPUTS ? byEveryInput(instance, refuter) : undefined;

const byManyInputs: Prover = (instance, { context: { domain, effort }, refuter, smt }) => {
  const inputs = exactInputs(domain, instance.parts);
  const affordable = MOST_INPUTS * (smt ? Math.min(1, effort) : 1);
  return inputs > FEW_INPUTS && inputs <= affordable ? byEveryInput(instance, refuter) : undefined;
};

/** A user who names a solver wants its opinion, so our diagrams then stay out. */
const byDiagrams: Prover = (instance, { smt }) =>
  installedSolver() ? undefined : smt?.proveByDiagrams(instance);

const bySolver: Prover = (instance, { smt }) => smt?.prove(instance);

const bySolverBriefly: Prover = (instance, { smt }) =>
  smt?.prove(instance, { avoidsDividers: !installedSolver() });

const byObligations: Prover = async (instance, { context: { domain }, solver }) => {
  const scripts = domain.spec.obligations?.(sortedRule(domain, instance));
  if (typeof scripts === "string") return { status: "unknown", why: scripts };
  for (const script of scripts ?? []) {
    if ((await solver.check(script, 0)).status !== "unsat") {
      return { status: "unknown", why: `${solverName()} found no proof` };
    }
  }
  return scripts && { status: "valid", how: "smt" };
};

const byDomainsProver: Prover = (instance, { context: { domain } }) => {
  const { agreement, spec: { prove } } = domain;
  if (!prove) return undefined;
  const [lhs, rhs, condition] = instance.parts.map((part) => writtenTerm(domain, part));
  const proof = timed("solver", () => prove(lhs, rhs, { condition, agreement }));
  return proof === true
    ? { status: "valid", how: "normal-form" }
    : { status: "unknown", why: proof };
};

/** A derivation is no proof if the trusted rules hold only for some inputs, and none is needed beside a prover. */
function trustsDerivations({ spec: { fastForwarding, prove } }: Domain): boolean {
  return fastForwarding !== undefined && !fastForwarding.conditional && !prove;
}

const byTrustedRules: Prover = (instance, { context: { domain } }) => {
  if (!trustsDerivations(domain)) return undefined;
  return followsFromTrusted(domain, instance)
    ? { status: "valid", how: "derived" }
    : { status: "unknown", why: "not derived from the trusted rules within the limits" };
};

const derivedAlready: Prover = (_, { context: { domain } }) =>
  trustsDerivations(domain) ? { status: "valid", how: "derived" } : undefined;

const IN_A_SEARCH = [byFewInputs, byDiagrams, bySolverBriefly, byManyInputs];
const THE_DOMAINS_OWN = [byObligations, byDomainsProver];

/** Cheapest first. `verify` has no diagrams, and so is a second opinion on what a search has proved. */
const PROVERS: Record<Purpose, Prover[]> = {
  "verify": [byFewInputs, bySolver, byManyInputs, ...THE_DOMAINS_OWN, byTrustedRules],
  "search": [...IN_A_SEARCH, ...THE_DOMAINS_OWN, byTrustedRules],
  "proof": [...IN_A_SEARCH, ...THE_DOMAINS_OWN, byTrustedRules],
  "fast-forward": [...IN_A_SEARCH, ...THE_DOMAINS_OWN, derivedAlready],
};

/** The first verdict that is not unknown, or else the last. Undefined if no prover applies. */
export async function prove(
  instance: Instance,
  purpose: Purpose,
  tools: Tools,
): Promise<Verdict | undefined> {
  let verdict: Verdict | undefined;
  for (const prover of PROVERS[purpose]) {
    verdict = await prover(instance, tools) ?? verdict;
    if (verdict && verdict.status !== "unknown") break;
  }
  return verdict;
}
