/**
 * Finds whether a rule drops, repeats or reorders operands. `(* ?a 0) ==> 0` drops one, which is
 * wrong in a program where `?a` may be a call with an effect.
 */

import type { Rule } from "./rule.ts";
import { atomsOf, isVariable } from "./term.ts";

export type OperandChange = "drops" | "repeats" | "reorders";

/** Operands are taken to be evaluated from left to right. A literal has no effect. */
export function operandChanges({ lhs, rhs, consts }: Rule): OperandChange[] {
  const [before, after] = [lhs, rhs].map((side) =>
    atomsOf(side).filter((atom) => isVariable(atom) && !consts.includes(atom))
  );
  const uses = (operands: string[], name: string) => operands.filter((own) => own === name).length;
  const kept = after.filter((name, i) => uses(after.slice(0, i), name) < uses(before, name));
  let next = 0;
  for (const name of before) if (name === kept[next]) next++;
  const changes = {
    drops: before.some((name) => uses(after, name) < uses(before, name)),
    repeats: kept.length < after.length,
    reorders: next < kept.length,
  };
  return (["drops", "repeats", "reorders"] as const).filter((change) => changes[change]);
}
