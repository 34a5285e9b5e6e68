/** `explore` with `--atoms`: size by size, with every direction of every candidate. */

import { showExpr } from "../../language/expr.ts";
import { Instance, ruleBetween } from "../../language/instances.ts";
import type { Alphabet } from "../../search/enumeration/alphabet.ts";
import { Bank, type Candidate } from "../../search/enumeration/bank.ts";
import { coverageOf } from "../../search/enumeration/coverage.ts";
import { Enumerator } from "../../search/enumeration/enumerator.ts";
import type { StageOptions, Stages } from "../../stages/stages.ts";
import { distinctBy } from "../../support/collections.ts";
import { selectionStage } from "./selection_stage.ts";

/** How often a size is built again after a candidate turned out false. */
const RETRIES = 3;

export async function exploreAllSizes(
  stages: Stages,
  alphabet: Alphabet,
  atoms: number,
  keep: StageOptions["keep"],
): Promise<void> {
  const { domain } = stages;
  const [seen, refuted] = [new Set<string>(), new Set<string>()];
  const sidesOf = ({ later, earlier }: Candidate) => new Instance(later, earlier);
  const keyOf = (candidate: Candidate) =>
    ruleBetween(domain, sidesOf(candidate))?.key ?? showExpr(sidesOf(candidate).parts);
  const differ = (candidate: Candidate) => refuted.size > 0 && refuted.has(keyOf(candidate));
  const start = () =>
    new Enumerator(new Bank(domain, alphabet.variables, { keepsNarrow: true, differ }), alphabet);
  let enumerator = start();
  for (let size = 1, built = 1, retries = 0; size <= atoms;) {
    const name = `atoms ${size}${retries > 0 ? `, try ${retries + 1}` : ""}`;
    const candidates = await stages.prepare(name, () => {
      for (; built < size; built++) enumerator.build({ size: built + 1, weight: 0 });
      // A rule between constants helps only within a larger term, which needs two more atoms.
      const matters = (candidate: Candidate) =>
        size + 2 <= atoms || sidesOf(candidate).variables.length > 0;
      const fresh = distinctBy(enumerator.bank.candidates.splice(0).filter(matters), keyOf)
        .filter((candidate) => !seen.has(keyOf(candidate)));
      for (const candidate of fresh) seen.add(keyOf(candidate));
      return fresh;
    });
    const bothWays = candidates.map(sidesOf).flatMap((sides) => [sides, sides.reverse]);
    const outcomes = await selectionStage(stages.context, stages, name, bothWays, { keep });
    const known = refuted.size;
    const keys = new Set(candidates.map(keyOf));
    for (const { fate, rule } of outcomes) {
      if (fate === "invalid" && keys.has(rule.key)) refuted.add(rule.key);
    }
    // The bank dropped the larger side of a false candidate, so it lacks the terms around that side.
    if (refuted.size > known && retries < RETRIES) {
      [enumerator, built] = [start(), 1];
      retries++;
    } else {
      stages.coverage = coverageOf(alphabet, Array(size).fill(Infinity), seen.size, seen.size);
      [size, retries] = [size + 1, 0];
    }
  }
}
