/** Makes variables of the subterms that do not matter: `(sub (mul x y) (mul x y)) ==> 0` becomes `(sub v v) ==> 0`. */

import type { Validator } from "../../prove/validator.ts";
import type { Verdict } from "../../prove/verdict.ts";
import type { Domain } from "../../language/domain.ts";
import {
  type Expr,
  mapArguments,
  positionsOf,
  replacedAt,
  sameExpr,
  showExpr,
  subtermAt,
  subtermsOf,
} from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import { refuteUnder } from "../../language/refuter.ts";
import { isSparse } from "../../language/shapes/fitting.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { carriedRule } from "../kernels/packed.ts";
import { testInputs } from "./test_inputs.ts";

export interface Judged {
  instance: Instance;
  verdict: Verdict;
}

/**
 * The most general form of an instance that is proved; or else the instance as it is, with its verdict.
 * Only subterms that `mayGo` are replaced. `known` is the instance's verdict, if it has one already.
 */
export async function abstractSubterms(
  domain: Domain,
  instance: Instance,
  validator: Validator,
  mayGo: (subterm: Expr) => boolean = () => true,
  known?: Verdict,
): Promise<Judged> {
  const validate = (some: Instance) =>
    validator.validate(carriedRule(some, validator.context.domain));
  // Samples alone guide the first attempt, so it takes one proof. Only if that is refuted is each step proved.
  const bold = await widen(domain, instance, mayGo, () => Promise.resolve(true));
  const verdict = bold === instance && known ? known : await validate(bold);
  if (verdict.status === "valid" || bold === instance) return { instance: bold, verdict };
  const own = known ?? await validate(instance);
  if (own.status !== "valid" || verdict.status === "unknown") return { instance, verdict: own };
  const careful = await widen(
    domain,
    instance,
    mayGo,
    async (some) => (await validate(some)).status === "valid",
  );
  return { instance: careful, verdict: careful === instance ? own : await validate(careful) };
}

async function widen(
  domain: Domain,
  given: Instance,
  mayGo: (subterm: Expr) => boolean,
  confirm: (wider: Instance) => Promise<boolean>,
): Promise<Instance> {
  let instance = given;
  const fresh = ({ sort }: Expr) => {
    const taken = new Set(instance.variables.map(({ name }) => name));
    let count = 0;
    while (taken.has(domain.fresh(`v${count}`, sort).name)) count++;
    return domain.fresh(`v${count}`, sort);
  };
  const attempt = async (wider: Instance) => {
    if (passesSamples(domain, wider) && await confirm(wider)) instance = wider;
    return instance === wider;
  };
  const usesOf = (term: Expr) =>
    positionsOf(instance.lhs).filter((path) => sameExpr(subtermAt(instance.lhs, path), term));

  // Largest first: all uses of a subterm at once, and then each use that the right side does not need.
  const inner = distinctBy(subtermsOf(given.lhs.args), showExpr).filter(mayGo);
  for (const subterm of sortedBy(inner, ({ atoms }) => -atoms)) {
    let target = subterm;
    if (subterm.kind !== "variable" && usesOf(subterm).length > 0) {
      const variable = fresh(subterm);
      if (await attempt(instance.map((part) => replaceAll(part, subterm, variable)))) {
        target = variable;
      }
    }
    for (const path of usesOf(target).toReversed()) {
      if (usesOf(target).length > 1) {
        await attempt(instance.with({ lhs: replacedAt(instance.lhs, path, fresh(target)) }));
      }
    }
  }
  return instance;
}

function replaceAll(term: Expr, old: Expr, replacement: Expr): Expr {
  return sameExpr(term, old)
    ? replacement
    : mapArguments(term, (arg) => replaceAll(arg, old, replacement));
}

/** Whether the left side has every variable, and no test input refutes the instance. */
export function passesSamples(domain: Domain, instance: Instance): boolean {
  if (isSparse(domain)) return instance.isRule && !refuteUnder(domain, instance, domain.agreement);
  const fails = instance.failure(domain.agreement);
  return instance.isRule &&
    !testInputs(domain, instance.parts, instance.variables).take(200).some(fails);
}
