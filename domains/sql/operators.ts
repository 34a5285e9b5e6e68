/** Every operator of `sql`, and the value of a term. */

import { type SortedOperator, type SortedTerm, UNSURE } from "../../engine/mod.ts";
import { constantOf } from "./expressions.ts";
import { FACTS, SUBQUERIES } from "./facts.ts";
import { PLAN_OPERATORS } from "./plans.ts";
import type { Plan } from "./results.ts";
import { applying, ROW_OPERATORS } from "./row_operators.ts";
import { SORTS } from "./sorts.ts";

export const OPERATORS: Record<string, SortedOperator[]> = Object.fromEntries(
  Object.entries({
    ...Object.fromEntries(
      Object.entries(ROW_OPERATORS).map((
        [name, { signature, meaning }],
      ): [string, SortedOperator] => [name, {
        signature: [...new Set(["Num", "Truth"].map((sort) => signature.replaceAll("?s", sort)))],
        evaluate: applying(name),
        meaning,
      }]),
    ),
    ...SUBQUERIES,
    ...PLAN_OPERATORS,
    ...FACTS,
    cols: {
      signature: "Plan -> Cols",
      evaluate: (r: Plan) => r.columns,
      meaning: "a plan's columns",
    },
  }).map(([name, operator]) => [name, [operator]]),
);

for (const [name, same] of [["=", true], ["<>", false]] as const) {
  OPERATORS[name].push({
    signature: "Kind Kind -> Truth",
    evaluate: (a, b) => constantOf((a === b) === same),
  });
}

/** A term's value, given those of its variables. Undefined if it has none, or if that cannot be told. */
export function valueOf<V>(term: SortedTerm, values: ReadonlyMap<string, unknown>): V | undefined {
  if (term.args.length === 0) {
    return (term.isVariable ? values.get(term.name) : SORTS[term.sort].literal!(term.name)) as V;
  }
  const args = term.args.map((arg) => valueOf(arg, values));
  const { evaluate } = OPERATORS[term.name].at(term.args[0].sort === "Kind" ? -1 : 0)!;
  const value = args.includes(undefined) ? undefined : evaluate!(...args);
  return value === UNSURE ? undefined : value;
}
