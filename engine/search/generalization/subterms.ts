/** Makes variables of the subterms that do not matter to a rule. */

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
import { goalOf, type Instance } from "../../language/instances.ts";
import { refuteUnder } from "../../language/refuter.ts";
import { isSparse } from "../../language/shapes/fitting.ts";
import { PlainRule } from "../../language/terms/plain_rule.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { witnessesFor } from "./witnesses.ts";

export interface Abstracted {
  instance: Instance;
  verdict: Verdict;
}

/**
 * The most general form of an instance that is proved; or the instance as it is, with its own
 * verdict. Only subterms that `mayGo` are replaced. `known` is that verdict, if there is one already.
 */
export async function abstractSubterms(
  domain: Domain,
  instance: Instance,
  validator: Validator,
  mayGo: (subterm: Expr) => boolean = () => true,
  known?: Verdict,
): Promise<Abstracted> {
  const validate = (some: Instance) => validator.validate(PlainRule.from(goalOf(domain, some)));
  // One proof is usually enough, and the most general form is also the easiest for Z3.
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

/** Whether an instance makes a rule that samples do not refute. */
export function passesSamples(domain: Domain, instance: Instance): boolean {
  if (isSparse(domain)) return instance.isRule && !refuteUnder(domain, instance, domain.agreement);
  const fails = instance.failure(domain.agreement);
  return instance.isRule &&
    !witnessesFor(domain, instance.parts, [], instance.variables).take(200).some((witness) =>
      fails(witness([]))
    );
}
