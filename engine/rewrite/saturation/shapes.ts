/**
 * Turns a typed rule into the patterns of numbered tables that `storage/rewrite.ts` compiles to
 * SQL.
 */

import { type Shape, symbolSlot } from "../../../storage/rewrite.ts";
import { hasOnlyConsts } from "../../language/computed.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, isLiteralVariable, showExpr, variablesIn } from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import { type Guard, marksOf } from "../../language/marks.ts";
import { conjunctsOf } from "../../language/truth.ts";
import { Encoding } from "./encoding.ts";

export interface Shapes {
  applying: Shape;
  /** For a rule with a condition that is not computed: adds that wherever the left side matches. */
  asking?: Shape;
  /** The slots that hold what the instance's variables matched. */
  bindings: string[];
}

/**
 * In a `symbolic` graph some literals have no known value. There a variable for literals matches
 * any class of the store's `constants`, and what would be computed is added as a term.
 */
export function shapesOf(
  domain: Domain,
  instance: Instance,
  symbolic: boolean,
  guards: readonly Guard[],
): Shapes {
  const encoding = Encoding.of(domain);
  const { lhs, rhs, condition, variables } = instance;
  const consts = variables.filter(isLiteralVariable).map(({ label }) => label);
  const isComputed = (term: Expr) => consts.length > 0 && !symbolic && hasOnlyConsts(term);

  const computed = new Map<string, { computation: number; variables: string[] }>();
  const compute = (term: Expr, isTest: boolean) => {
    const [slot, variables] = [
      `${isTest} ${showExpr(term)}`,
      variablesIn(term).map(({ label }) => label),
    ];
    computed.set(slot, { computation: encoding.computation(term, isTest), variables });
    return slot;
  };
  const pattern = (term: Expr) =>
    encoding.pattern(term, (part) => isComputed(part) ? compute(part, false) : undefined);

  const conjuncts = conjunctsOf(domain, condition);
  for (const test of conjuncts.filter(isComputed)) compute(test, true);
  const conditions = conjuncts.filter((conjunct) => !isComputed(conjunct)).map(pattern);
  const left = {
    lhs: encoding.pattern(lhs),
    sort: lhs.sort.index,
    ...symbolic ? { constants: consts } : { consts },
  };
  const asking = conditions.length > 0
    ? { ...left, adds: conditions, computed: new Map(computed) }
    : undefined;
  return {
    asking,
    applying: {
      ...left,
      rhs: pattern(rhs),
      conditions,
      guards: guards.map(({ mark, term }) => ({
        mark: marksOf(domain).indexOf(mark),
        pattern: term === lhs ? left.lhs : pattern(term),
      })),
      computed,
    },
    bindings: variables.map((variable) =>
      isComputed(variable) ? symbolSlot(variable.label) : variable.label
    ),
  };
}
