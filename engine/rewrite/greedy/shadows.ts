/** Finds what keeps a left side from ever being reached: folding, or a rule that always fires first. */

import { computedWithin, isLiteral } from "../../language/computed.ts";
import type { Domain, NamedOperator } from "../../language/domain.ts";
import { freeAtomsOf } from "../../language/instances.ts";
import { canLackValue } from "../../language/properties.ts";
import { sampleInputs } from "../../language/sample_inputs.ts";
import type { PlainRule } from "../../language/terms/plain_rule.ts";
import {
  argumentsOf,
  CONST,
  isConstVariable,
  mapAtoms,
  matches,
  operandsWithin,
  type Term,
} from "../../language/terms/term.ts";
import { spelledInstances } from "./rewriter.ts";

const FOLDING = "constant folding";

/** Rules in order. Their parts are explicit, and spelled as the domain does. */
export class Shadows<R extends PlainRule = PlainRule> {
  readonly #byOperator = new Map<Term, { rule: R; place: number; lhs: Term; condition?: Term }[]>();
  #count = 0;

  constructor(private domain: Domain, rules: Iterable<R> = []) {
    for (const rule of rules) this.add(rule);
  }

  add(rule: R): void {
    const { domain } = this;
    const place = this.#count++;
    for (const [lhs, rhs, condition] of spelledInstances(domain, rule)) {
      // A rule does not fire where what it computes has no value.
      const isSure = computedWithin(domain, rhs).flatMap(operandsWithin).every((part) =>
        typeof part === "string" || alwaysFolds(domain, domain.rootOperator(part))
      );
      if (isSure && typeof lhs !== "string") {
        this.#byOperator.getOrInsert(lhs[0], []).push({ rule, place, lhs, condition });
      }
    }
  }

  /** What always comes before a rule with this left side and condition, if `before` rules stand before it. */
  over(lhs: Term, condition?: Term, before = Infinity): R | typeof FOLDING | undefined {
    const { domain } = this;
    for (const part of operandsWithin(lhs)) {
      if (typeof part === "string") continue;
      if (
        argumentsOf(part).every((arg) => this.#isLiteral(arg)) &&
        alwaysFolds(domain, domain.rootOperator(part))
      ) return FOLDING;
      for (const other of this.#byOperator.get(part[0]) ?? []) {
        // Arguments come first, so a rule for one of those fires wherever it stands in the list.
        if (part === lhs && other.place >= before) break;
        const bound = new Map<string, Term>();
        const fits = ([variable, term]: [string, Term]) =>
          domain.sortOf(term) === domain.sortOf(variable) &&
          (!isConstVariable(variable) || this.#isLiteral(term));
        if (!matches(other.lhs, part, bound) || !bound.entries().every(fits)) continue;
        if (
          other.condition === undefined ||
          (condition !== undefined && matches(other.condition, condition, bound))
        ) return other.rule;
      }
    }
  }

  /** The variables that are no literals whenever such a rule fires. */
  neverLiterals(lhs: Term, before = Infinity): Set<string> {
    return new Set(
      freeAtomsOf(this.domain, lhs).filter((variable) =>
        !isConstVariable(variable) &&
        this.over(asConst(this.domain, lhs, variable), undefined, before)
      ),
    );
  }

  #isLiteral(term: Term): boolean {
    return typeof term === "string" && (isLiteral(this.domain, term) || isConstVariable(term));
  }
}

/** An explicit term in which one variable matches only literals. */
export function asConst(domain: Domain, term: Term, variable: string): Term {
  const marked = domain.atom(domain.leaf(variable).name + CONST, domain.sortOf(variable));
  return mapAtoms(term, (atom) => atom === variable ? marked : atom);
}

const folding = new WeakMap<NamedOperator, boolean>();

/** Whether an operator is total by its SMT encoding, or is one that the domain folds and samples find total. */
function alwaysFolds(domain: Domain, operator: NamedOperator): boolean {
  return folding.getOrInsertComputed(
    operator,
    () =>
      (domain.solver !== undefined || domain.spec.fold?.includes(operator.name) === true) &&
      operator.evaluate !== undefined && !canLackValue(domain, operator) &&
      sampleInputs(operator.takes, 64, 0).every((input) =>
        domain.literalOf(domain.apply(operator, [...input]), operator.gives) !== undefined
      ),
  );
}
