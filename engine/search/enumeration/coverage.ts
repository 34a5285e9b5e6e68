/** Which terms an exploration built, or knew to equal one that it built. */

import {
  applicationsOf,
  type Expr,
  symbolOf,
  symbolsIn,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import { showTerm } from "../../language/terms/term.ts";
import { plural } from "../../support/errors.ts";
import { type Alphabet, WEIGHT } from "./alphabet.ts";

/** Run files hold this as JSON, so its fields keep their names. */
export interface Coverage {
  /** The other fields, as a sentence. */
  text: string;
  metric: Alphabet["metric"];
  /** How many variables of a sort there were, and which operators and constants. */
  variables: number;
  symbols: string[];
  /** The weight of each symbol. */
  prices: Record<string, number>;
  /** For each size from 1 on, the highest weight; `null` is any. */
  caps: (number | null)[];
  /** How many candidates there were, and how many of those went through selection. */
  laws: number;
  judged: number;
}

export function coverageOf(
  alphabet: Alphabet,
  caps: number[],
  laws: number,
  judged: number,
): Coverage {
  const { metric, operators, constants, variables } = alphabet;
  const symbols = [...new Set([...operators.map(({ name }) => name), ...constants.map(symbolOf)])];
  const count = variables.filter((v) => v.sort === variables[0].sort).length;
  const whole = caps.filter((cap) => cap === Infinity).length;
  const further = caps.flatMap((cap, i) =>
    i >= whole && cap > 1 ? [`to ${i + 1} with ${cap} different parts`] : []
  );
  const double = symbols.filter((symbol) => alphabet.weights.get(symbol) === WEIGHT.rare);
  const twice = double.length > 0 ? `; ${double.map(showTerm).join(" ")} count twice` : "";
  const size = plural(whole, metric === "atoms" ? "atom" : "operation");
  const best = `the best ${judged.toLocaleString("en-US")} of their ${plural(laws, "candidate")}`;
  const text = [
    `all terms of ${plural(count, "variable")} to ${size}`,
    further.length > 0 && `${further.join(", ")} (operators, and variables past two${twice})`,
    judged < laws && `${best} were tried`,
  ].filter(Boolean).join("; ");
  return {
    text,
    metric,
    variables: count,
    symbols,
    prices: Object.fromEntries(alphabet.weights),
    caps: caps.map((cap) => cap === Infinity ? null : cap),
    laws,
    judged,
  };
}

/** Whether a side of a rule, which has these variables, is among the terms. */
export function covers(
  coverage: Coverage,
  term: Expr,
  variables: readonly Variable[],
): boolean {
  const bySort = (some: readonly Variable[]) =>
    [...Map.groupBy(some, (variable) => variable.sort).values()].map(({ length }) => length);
  const symbols = [...symbolsIn(term).difference(symbolsIn(variables))];
  const weight = symbols.reduce((sum, symbol) => sum + (coverage.prices[symbol] ?? 0), 0) +
    bySort(variablesIn(term)).reduce((sum, count) => sum + Math.max(0, count - 2), 0);
  const size = coverage.metric === "atoms" ? term.atoms : applicationsOf(term);
  return bySort(variables).every((count) => count <= coverage.variables) &&
    symbols.every((symbol) => coverage.symbols.includes(symbol)) &&
    size <= coverage.caps.length && weight <= (coverage.caps[size - 1] ?? Infinity);
}
