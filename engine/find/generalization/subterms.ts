/** Makes variables of the subterms that do not matter to a rule. */

import type { Domain } from "../../language/domain.ts";
import { freeAtomsOf, goalOf, nameOfVariable, type RuleParts } from "../../language/instances.ts";
import type { Input } from "../../language/sample_inputs.ts";
import type { Validator } from "../../check/proving/validator.ts";
import type { Verdict } from "../../check/proving/verdict.ts";
import { distinctBy, sortedBy } from "../../support/collections.ts";
import { PlainRule } from "../../language/terms/plain_rule.ts";
import {
  argumentsOf,
  measure,
  operandsWithin,
  positionsOf,
  replacedAt,
  sameTerm,
  showTerm,
  subtermAt,
  type Term,
} from "../../language/terms/term.ts";
import { witnessesFor } from "./witnesses.ts";

export interface Abstracted {
  parts: RuleParts;
  verdict: Verdict;
}

/**
 * The most general form of explicit parts that is proved; or the parts as they are, with their own
 * verdict. Only subterms that `mayGo` are replaced. `known` is that verdict, if there is one already.
 */
export async function abstractSubterms(
  domain: Domain,
  parts: RuleParts,
  validator: Validator,
  mayGo: (subterm: Term) => boolean = () => true,
  known?: Verdict,
): Promise<Abstracted> {
  const validate = (some: RuleParts) => validator.validate(PlainRule.from(goalOf(domain, some)));
  // One proof is usually enough, and the most general form is also the easiest for Z3.
  const bold = await widen(domain, parts, mayGo, () => Promise.resolve(true));
  const verdict = bold === parts && known ? known : await validate(bold);
  if (verdict.status === "valid" || bold === parts) return { parts: bold, verdict };
  const own = known ?? await validate(parts);
  if (own.status !== "valid" || verdict.status === "unknown") return { parts, verdict: own };
  const careful = await widen(
    domain,
    parts,
    mayGo,
    async (some) => (await validate(some)).status === "valid",
  );
  return { parts: careful, verdict: careful === parts ? own : await validate(careful) };
}

async function widen(
  domain: Domain,
  given: RuleParts,
  mayGo: (subterm: Term) => boolean,
  confirm: (parts: RuleParts) => Promise<boolean>,
): Promise<RuleParts> {
  let parts = given;
  const fresh = (term: Term) => {
    const taken = new Set(
      freeAtomsOf(domain, parts).map((variable) => nameOfVariable(domain, variable)),
    );
    let count = 0;
    while (taken.has(`?#v${count}`)) count++;
    return domain.atom(`?#v${count}`, domain.sortOf(term));
  };
  const attempt = async (wider: RuleParts) => {
    if (passesSamples(domain, wider) && await confirm(wider)) parts = wider;
  };

  // Largest first: all uses of a subterm at once, and then each use that the right side does not need.
  const inner = distinctBy(argumentsOf(given[0]).flatMap(operandsWithin), showTerm).filter(mayGo);
  for (const subterm of sortedBy(inner, (term) => -measure("atoms", term))) {
    const uses = () =>
      positionsOf(parts[0]).filter((path) => sameTerm(subtermAt(parts[0], path), subterm));
    let target = subterm;
    if (uses().length > 0 && !(typeof subterm === "string" && domain.isFree(subterm))) {
      const [variable, before] = [fresh(subterm), parts];
      await attempt(parts.map((part) => replaceAll(part, subterm, variable)));
      if (parts !== before) target = variable;
    }
    const paths = positionsOf(parts[0]).filter((path) =>
      sameTerm(subtermAt(parts[0], path), target)
    );
    for (const path of paths.length > 1 ? paths.toReversed() : []) {
      const isShared = operandsWithin(parts[0]).filter((part) => sameTerm(part, target)).length > 1;
      if (isShared) await attempt(parts.with(0, replacedAt(parts[0], path, fresh(target))));
    }
  }
  return parts;
}

function replaceAll(term: Term, old: Term, replacement: Term): Term {
  if (sameTerm(term, old)) return replacement;
  return typeof term === "string"
    ? term
    : term.map((item, i) => i === 0 ? item : replaceAll(item, old, replacement));
}

/** Whether the parts make a rule that samples do not refute. */
function passesSamples(domain: Domain, parts: RuleParts): boolean {
  const variables = freeAtomsOf(domain, parts[0]);
  if (freeAtomsOf(domain, parts).length > variables.length) return false;
  const [lhs, rhs, condition] = parts.map((part) => domain.evaluator(part, variables));
  const sort = domain.sortOf(parts[0]);
  const isBad = (input: Input) =>
    (parts.length < 3 || domain.truthSort!.isTrue(condition(input))) &&
    domain.differ(lhs(input), rhs(input), sort);
  return !witnessesFor(domain, parts, [], variables).take(200).some((witness) =>
    isBad(witness([]))
  );
}
