/**
 * Finds rules that never fire in greedy rewriting, because constant folding or another rule always
 * comes first. After `(add ?c:const ?x) ==> (add ?x ?c)`, no term that `(neg (add 1 ?y))` matches
 * is ever reached.
 */

import { computedWithin } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import {
  type Expr,
  isLeaf,
  isLiteral,
  isLiteralVariable,
  match,
  substitute,
  type Substitution,
  subtermsOf,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { type Instance, instancesOf } from "../../language/instances.ts";
import { PatternTrie } from "../../language/pattern_trie.ts";
import { apply, type NamedOperator } from "../../language/operator.ts";
import { canLackValue } from "../../language/properties.ts";
import { sampleInputs } from "../../language/sampler.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { neededTraits } from "../../language/traits.ts";

const FOLDING = "constant folding";

/** Holds a list of rules, in the order in which they are tried. */
export class Shadows {
  readonly #index = new PatternTrie<{ rule: Rule; place: number; instance: Instance }>();
  #count = 0;

  /** A rule that `isGuarded` has a test that we do not know, and so is never sure to fire. */
  constructor(
    private domain: Domain,
    rules: Iterable<Rule> = [],
    private isGuarded?: (rule: Rule) => boolean,
  ) {
    for (const rule of rules) this.add(rule);
  }

  add(rule: Rule): void {
    const place = this.#count++;
    if (rule.nonconsts.length > 0 || this.isGuarded?.(rule)) return;
    for (const instance of instancesOf(this.domain, rule)) {
      const { lhs, rhs } = instance;
      // A rule does not fire where what it computes has no value, or where a matched term lacks a trait.
      const isSure = subtermsOf(computedWithin(rhs)).every((part) =>
        isLeaf(part) || alwaysFolds(this.domain, part.operator)
      );
      if (isSure && !isLeaf(lhs) && neededTraits(this.domain, instance).length === 0) {
        this.#index.add(lhs, { rule, place, instance });
      }
    }
  }

  /**
   * The rule, or the folding, that always fires before a rule with this left side and condition.
   * `before` is that rule's place in the list.
   */
  over(lhs: Expr, condition?: Expr, before = Infinity): Rule | typeof FOLDING | undefined {
    for (const part of subtermsOf(lhs)) {
      if (isLeaf(part)) continue;
      if (part.args.every(isSurelyLiteral) && alwaysFolds(this.domain, part.operator)) {
        return FOLDING;
      }
      for (const { rule, place, instance: other } of this.#index.matching(part)) {
        // Arguments come first, so a rule for one of those fires wherever it stands in the list.
        if (part === lhs && place >= before) break;
        const bound: Substitution = new Map();
        if (!match(other.lhs, part, bound)) continue;
        const forLiterals = other.variables.filter(isLiteralVariable);
        if (!forLiterals.every((variable) => isSurelyLiteral(bound.get(variable)!))) continue;
        if (!other.condition || (condition && match(other.condition, condition, bound))) {
          return rule;
        }
      }
    }
  }

  /**
   * The variables that never match a literal when a rule with this left side fires. In `(add ?x 1)`
   * that is `?x`, since the sum would have been folded.
   */
  neverLiterals(lhs: Expr, before = Infinity): Set<Variable> {
    return new Set(
      variablesIn(lhs).filter((variable) =>
        !variable.onlyLiterals &&
        this.over(substitute(lhs, asConst(this.domain, variable)), undefined, before)
      ),
    );
  }
}

function isSurelyLiteral(term: Expr): boolean {
  return isLiteral(term) || isLiteralVariable(term);
}

/** Makes a variable match only literals. */
export function asConst(domain: Domain, variable: Variable): Substitution {
  return new Map([[variable, domain.variable(variable.name, variable.sort, true)]]);
}

/** Whether an operator is total by its SMT encoding, or is one that the domain folds and samples find total. */
function alwaysFolds(domain: Domain, operator: NamedOperator): boolean {
  operator.known.alwaysFolds ??= (domain.solver !== undefined || operator.folds) &&
    operator.evaluate !== undefined && !canLackValue(domain, operator) &&
    sampleInputs(operator.takes, 64, 0).every((input) =>
      domain.labelOf(apply(operator, input), operator.gives) !== undefined
    );
  return operator.known.alwaysFolds;
}
