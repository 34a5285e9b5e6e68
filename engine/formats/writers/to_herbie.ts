/** Rules for Herbie 2.2 and later. */

import { partsOf, type Rule } from "../../language/terms/rule.ts";
import type { Term } from "../../language/terms/term.ts";
import { herbieNames } from "../vocabulary.ts";
import { type Export, plainVariables } from "./exports.ts";

/** Herbie ignores every group but these. A rule goes to the first whose operators it has. */
const GROUPS: [string, RegExp][] = [
  ["hyperbolic", /^a?(sin|cos|tan)h$/],
  ["trigonometry", /^(a?(sin|cos|tan)|atan2|PI)$/],
  ["exponents", /^(exp|log|pow|E)$/],
  ["special", /^(hypot|fma|log1p|expm1|fmin|fmax)$/],
  ["fractions", /^\/$/],
  ["arithmetic", /^/],
];

const symbol = (name: string) => name.replace(/^#|^\.$|[\s()[\]{}",'`;|\\]/g, "\\$&");

export function toHerbie({ rules, nameOf, refusal, names }: Export): string {
  const { domain } = rules;
  const word = (name: string, arity: number) => {
    const usual = herbieNames(domain, arity).find(([, own]) => own === name)?.[0];
    const spelled = arity === 0 ? names.spell(name) as string : names.spellOperator(name, arity);
    return symbol(spelled === name ? usual ?? name : spelled);
  };
  const show = (term: Term): string => {
    if (typeof term === "string") {
      const isCall = domain.operator(term, 0) || word(term, 0) !== symbol(term);
      // Herbie matches 1/2, and never 0.5.
      return isCall ? `(${word(term, 0)})` : symbol(domain.leaf(term).name);
    }
    const args = term.slice(1).map(show);
    // Herbie's `if` takes a truth value, and in a domain with one sort the test is a number.
    if (term[0] === "if" && domain.sorts.length === 1) args[0] = `(!= ${args[0]} 0)`;
    return `(${word(term[0] as string, args.length)} ${args.join(" ")})`;
  };
  const line = (rule: Rule) => {
    if (rule.condition !== undefined) {
      throw refusal(rule, "Herbie has no conditional rules");
    }
    if (Object.keys(rule.sorts).length > 0) {
      throw refusal(rule, "Herbie's variables have no sorts");
    }
    return `\n  [${symbol(nameOf(rule))} ${
      partsOf(plainVariables(domain, rule)).map(show).join(" ")
    }]`;
  };
  const groups = Map.groupBy(
    rules,
    ({ atoms }) => GROUPS.find(([, sign]) => atoms.some((atom) => sign.test(atom)))![0],
  );
  if (groups.size === 0) groups.set("arithmetic", []);
  return Array.from(
    groups,
    ([group, members]) => `(define-rules ${group}${members.map(line).join("")})\n`,
  ).join("\n");
}
