/** Chains of terms, each from the one before by one use of one rule. */

import type { Domain } from "../../language/domain.ts";
import { type Expr, type Literal, type Position, replacedAt } from "../../language/expr.ts";
import { writtenTerm } from "../../language/instances.ts";
import { showTerm } from "../../language/terms/term.ts";
import type { Step } from "../../support/errors.ts";
import type { Cause } from "../saturation/trace.ts";

/** Why two terms are equal: a rule, or something that needs none. */
export type Reason = Cause["reason"];

/** One use of a reason, at one place in a term. */
export interface Link {
  /** The whole term afterwards. */
  term: Expr;
  reason: Reason;
  /** Whether the rule was used from right to left. */
  backward: boolean;
  /** Of the subterm that changed. */
  path: Position;
  /** What the rule's variables stood for. */
  bindings: Expr[];
  /** For each conjunct of the rule's condition, why it holds. */
  conditions: Chain[];
  /** Each computed subterm, with literals for its variables, and its value. */
  computed?: [Expr, Literal][];
}

export interface Chain {
  start: Expr;
  links: Link[];
}

export function endOf({ start, links }: Chain): Expr {
  return links.at(-1)?.term ?? start;
}

/** The links, with each made at `path` within `whole`. */
export function within(whole: Expr, path: readonly number[], links: readonly Link[]): Link[] {
  return links.map((link) => ({
    ...link,
    term: replacedAt(whole, path, link.term),
    path: [...path, ...link.path],
  }));
}

export function stepsOf(
  domain: Domain,
  { start, links }: Chain,
  faults?: ReadonlyMap<Link, string>,
): Step[] {
  const show = (term: Expr) => showTerm(writtenTerm(domain, term));
  return [
    { term: show(start) },
    ...links.map((link): Step => ({
      term: show(link.term),
      rule: String(link.reason),
      direction: link.backward ? "backward" : "forward",
      ...link.conditions.length > 0 &&
        { conditions: link.conditions.map((chain) => stepsOf(domain, chain, faults)) },
      ...link.computed?.length &&
        {
          computed: link.computed.map(([term, value]) => ({
            term: show(term),
            value: show(value),
          })),
        },
      ...faults?.has(link) && { fault: faults.get(link) },
    })),
  ];
}

/** A chain as text. `label` says more of a rule, such as its name and place. */
export function showSteps(
  steps: readonly Step[],
  label: (rule: string) => string | undefined = () => undefined,
): string {
  const reasonFor = (condition: readonly Step[]) => [
    condition.length > 1 ? "    since" : "    since this is true or assumed:",
    ...lines(condition).map((line) => `      ${line}`),
  ];
  const lines = (steps: readonly Step[]): string[] =>
    steps.flatMap(({ term, rule, direction, conditions = [], computed = [], fault }) => {
      if (rule === undefined) return [`  ${term}`];
      const backward = direction === "backward" && rule.includes(" ==> ") ? ", right to left" : "";
      return [
        `= ${term}`,
        `    by ${label(rule) ? `${label(rule)}: ` : ""}${rule}${backward}`,
        ...computed.map(({ term, value }) => `    where ${term} is ${value}`),
        ...conditions.flatMap(reasonFor),
        ...fault ? [`    ^ ${fault}`] : [],
      ];
    });
  return lines(steps).join("\n");
}
