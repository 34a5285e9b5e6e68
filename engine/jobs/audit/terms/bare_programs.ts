/**
 * Terms for an engine that have only the operators of whole programs, over variables and literals:
 * `(join left p (limit 1 r) (group k f s))`. An engine's faults are mostly where such operators meet.
 * A term may come more than once, since it gets other data each time.
 */

import { applied, type Expr } from "../../../language/expr.ts";
import type { NamedOperator } from "../../../language/operator.ts";
import { Sampler } from "../../../language/sampler.ts";
import type { Sort } from "../../../language/sort.ts";
import type { Operand, Vocabulary } from "./vocabulary.ts";

const SIZES = [2, 2, 2, 3, 3, 3, 3, 4, 4];
const ODDS = { literal: 0.25, corner: 0.4, repeatedVariable: 0.15 };

/** Without end, unless the engine takes no operator of that sort. */
export function* barePrograms(vocabulary: Vocabulary, sortName: string): Generator<Expr> {
  const sampler = new Sampler(2);
  // An operator with more operands has more cases, so a join comes four times as often as a filter.
  const operators = vocabulary.operators.filter(({ gives }) => gives.name === sortName)
    .flatMap((operator) => Array<NamedOperator>(operator.arity ** 2).fill(operator));
  const used = new Map<Sort, number>();

  const leaf = (sort: Sort, operand: Operand): Expr => {
    const wantsLiteral = operand !== "any term" || sampler.chance(ODDS.literal);
    const literals = sampler.chance(ODDS.corner)
      ? vocabulary.cornersOf(sort)
      : vocabulary.ordinaryOf(sort);
    const literal = wantsLiteral ? sampler.pick(literals) : undefined;
    if (literal) return literal;
    const [variables, count] = [vocabulary.variablesOf(sort), used.get(sort) ?? 0];
    used.set(sort, count + 1);
    return variables[sampler.chance(ODDS.repeatedVariable) ? 0 : count % variables.length];
  };

  const tree = (size: number): Expr => {
    const operator = sampler.pick(operators);
    const { takes, gives } = operator;
    const places = [...takes.keys()].filter((i) => takes[i] === gives);
    const below = Array.from({ length: size - 1 }, () => sampler.pick(places));
    const args = takes.map((sort, i) => {
      const own = below.filter((place) => place === i).length;
      return own > 0 ? tree(own) : leaf(sort, vocabulary.operands.get(operator)![i]);
    });
    return applied(operator, args);
  };

  while (operators.length > 0) {
    used.clear();
    yield tree(sampler.pick(SIZES));
  }
}
