/** Says in words why rules did not show two terms equal. */

import { explainVerdict } from "../../engine/internal.ts";
import type { Derivation, Verdict } from "../../mod.ts";

export function explainMiss(result?: Derivation, witness?: Verdict): string {
  if (result?.conflict && !result.counterexample) {
    return `conflict: the rules merge ${result.conflict.join(" and ")}`;
  }
  if (witness) return `it is false: ${explainVerdict(witness)}`;
  const { stop, mayLackValue } = result!;
  return stop === "no value" ? explainLack(mayLackValue) : explainStop(stop);
}

export function explainLack(side: Derivation["mayLackValue"]): string {
  const [one, other] = side === "lhs" ? ["left", "right"] : ["right", "left"];
  return `the ${one} side may have no value where the ${other} has one; elsewhere they are equal`;
}

export function explainStop(stop: Derivation["stop"]): string {
  if (stop === "saturated") return stop;
  return stop === "timeout" ? "the time-out came first" : `limit on ${stop}`;
}
