/** Looks for an order that some rules all go down in, by changing the precedence while that fits more of them. */

import { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, subtermsOf, type Variable } from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import type { Rule } from "../../language/terms/rule.ts";
import {
  goesDown,
  KnuthBendixOrder,
  type Order,
  PathOrder,
  usualPrecedence,
} from "../greedy/order.ts";
import { Budget } from "../../support/budget.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { lowest } from "../../support/collections.ts";

/** An instance of a rule, and those of its variables that are never literals when it fires. */
export interface Firing {
  rule: Rule;
  instance: Instance;
  compound: ReadonlySet<Variable>;
}

interface Choice {
  symbols: string[];
  costs: Costs;
}

/** How many comparisons of terms each kind of order may take. */
const MOST_COMPARISONS = 150_000;
/**
 * How many changes may be kept that fit as many rules as before. Such a change may lead on to a
 * better order.
 */
const MOST_SIDEWAYS = 12;

/** The best order that is found, and the steps that do not go down in it. */
export function findOrder(
  domain: Domain,
  steps: readonly Firing[],
  costs: Costs,
): { order: Order; unfitted: Firing[] } {
  const kinds = [KnuthBendixOrder, PathOrder].flatMap((kind) =>
    [false, true].map((fromLeft) => ({ symbols, costs }: Choice): Order =>
      kind === PathOrder
        ? new PathOrder(domain, { symbols, fromLeft })
        : new KnuthBendixOrder(domain, costs, { symbols, fromLeft })
    )
  );
  // The first order to be tried is the one that `--greedy` uses, so its rules need no search.
  const symbols = usualPrecedence(domain);
  const results = [];
  for (const orderOf of kinds) {
    const result = climb(steps, orderOf, { symbols, costs });
    if (result.unfitted.length === 0) return result;
    results.push(result);
  }
  return lowest(results, ({ unfitted }) => unfitted.length)!;
}

function climb(
  steps: readonly Firing[],
  orderOf: (choice: Choice) => Order,
  choice: Choice,
): { order: Order; unfitted: Firing[] } {
  const [comparisons, sideways] = [new Budget(MOST_COMPARISONS), new Budget(MOST_SIDEWAYS)];
  const fits = (order: Order, { instance, compound }: Firing) => {
    comparisons.spend();
    return goesDown(order, instance, compound);
  };
  const first = orderOf(choice);
  let unfitted = steps.filter((step) => !fits(first, step));
  const tried = new Set<string>();
  for (let isBetter = true; isBetter;) {
    isBetter = false;
    for (const step of unfitted) {
      if (comparisons.isSpent) break;
      for (const next of changesFor(orderOf(choice), step.instance, choice)) {
        if (comparisons.isSpent) break;
        occasionalCheckpoint();
        const [order, key] = [orderOf(next), `${next.symbols} ${next.costs}`];
        if (!unfitted.includes(step) || tried.has(key) || !fits(order, step)) continue;
        tried.add(key);
        const left = steps.values().filter((other) => !fits(order, other)).take(unfitted.length + 1)
          .toArray();
        const isSideways = left.length === unfitted.length;
        if (left.length > unfitted.length || (isSideways && sideways.isSpent)) continue;
        if (isSideways) sideways.spend();
        [choice, unfitted, isBetter] = [next, left, true];
      }
    }
  }
  return { order: orderOf(choice), unfitted };
}

/**
 * Changes to an order that may make a rule go down. Each puts an operator of the left side above
 * those of the right side, or makes it weigh more.
 */
function* changesFor(
  order: Order,
  { parts: [lhs, ...others] }: Instance,
  { symbols, costs }: Choice,
): Generator<Choice> {
  const symbolsOf = (terms: readonly Expr[]) =>
    new Set(
      subtermsOf(terms).flatMap(({ operator }) =>
        operator ? `${operator.name}/${operator.arity}` : []
      ),
    );
  const right = symbolsOf(others);
  for (const high of symbolsOf([lhs])) {
    const place = symbols.indexOf(high);
    const above = symbols.filter((symbol, i) => i > place && right.has(symbol));
    for (const low of above) {
      yield {
        symbols: symbols.toSpliced(symbols.indexOf(low) + 1, 0, high).toSpliced(place, 1),
        costs,
      };
    }
    if (above.length > 0) {
      yield {
        symbols: symbols.filter((symbol) => !above.includes(symbol)).toSpliced(place, 0, ...above),
        costs,
      };
    }
    const name = high.replace(/\/\d+$/, "");
    for (const more of order instanceof KnuthBendixOrder ? [1, 2, 4, 8] : []) {
      yield {
        symbols,
        costs: new Costs({
          ...costs.table,
          operators: { ...costs.table.operators, [name]: costs.ofOperator(name) + more },
        }),
      };
    }
  }
}
