/** Lists of rules: without repeats, and with each rule beside its reverse. */

import { distinctBy } from "../../support/collections.ts";
import { type Rule, showRule } from "./rule.ts";

/** A rule, and whether its reverse goes with it. */
export interface Equation {
  rule: Rule;
  bidirectional: boolean;
}

/** Joins each rule and its reverse into one equation, at the place of whichever comes first. */
export function pairUp(rules: Iterable<Rule>): Equation[] {
  const equations = new Map<string, Equation>();
  for (const rule of rules) {
    const first = equations.get(rule.equation);
    if (!first) equations.set(rule.equation, { rule, bidirectional: false });
    else if (first.rule.key !== rule.key) first.bidirectional = true;
  }
  return [...equations.values()];
}

export function directions({ rule, bidirectional }: Equation): Rule[] {
  return bidirectional ? [rule, rule.reverse!] : [rule];
}

export function showEquation({ rule, bidirectional }: Equation): string {
  return showRule(rule, bidirectional ? "<=>" : "==>");
}

/** Of rules that differ only in their variables' names, the first is kept. */
export function distinctRules(rules: Iterable<Rule>): Rule[] {
  return distinctBy(rules, ({ key }) => key);
}

/** One rule a line, with `<=>` for a rule and its reverse. */
export function showRules(rules: Iterable<Rule>): string {
  return pairUp(rules).map((equation) => `${showEquation(equation)}\n`).join("");
}
