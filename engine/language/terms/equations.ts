/** Lists of rules: without repeats, and with each rule beside its reverse. */

import { distinctBy } from "../../support/collections.ts";
import { type PlainRule, showRule } from "./plain_rule.ts";

/** A rule, and whether its reverse goes with it. */
export interface Equation<R extends PlainRule = PlainRule> {
  rule: R;
  bidirectional: boolean;
}

/** Joins each rule and its reverse into one equation, at the place of whichever comes first. */
export function pairUp<R extends PlainRule>(rules: Iterable<R>): Equation<R>[] {
  const equations = new Map<string, Equation<R>>();
  for (const rule of rules) {
    const first = equations.get(rule.equation);
    if (!first) equations.set(rule.equation, { rule, bidirectional: false });
    else if (first.rule.key !== rule.key) first.bidirectional = true;
  }
  return [...equations.values()];
}

export function directions<R extends PlainRule>({ rule, bidirectional }: Equation<R>): R[] {
  return bidirectional ? [rule, rule.reverse!] : [rule];
}

export function showEquation({ rule, bidirectional }: Equation): string {
  return showRule(rule, bidirectional ? "<=>" : "==>");
}

/** Of rules that differ only in their variables' names, the first is kept. */
export function distinctRules<R extends PlainRule>(rules: Iterable<R>): R[] {
  return distinctBy(rules, ({ key }) => key);
}

/** One rule a line, with `<=>` for a rule and its reverse. */
export function showRules(rules: Iterable<PlainRule>): string {
  return pairUp(rules).map((equation) => `${showEquation(equation)}\n`).join("");
}
