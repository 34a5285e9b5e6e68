/** Shows the stages of a run as they go by. */

import { plural } from "../../engine/support/errors.ts";
import type { RunOptions, Stage } from "../../mod.ts";
import { countFates } from "./deliver.ts";
import { liveBar, note } from "./terminal.ts";

export const STAGE_PROGRESS: Pick<RunOptions, "onStageProgress" | "onStage"> = {
  onStageProgress({ number, name }, done, total) {
    if (total) lastCount = { number, done, total };
    const count = lastCount?.number === number ? lastCount : undefined;
    liveBar(`${number}. ${name}`, count?.done, count?.total);
  },
  onStage(stage, share) {
    const { invalid, unknown } = countFates(stage.outcomes);
    const parts = [
      ...stage.kind === "minimize"
        ? []
        : [plural(stage.terms, "term"), plural(stage.classes, "class", "classes")],
      plural(stage.outcomes.length, "candidate"),
      ...invalid > 0 ? [`${invalid} invalid`] : [],
      ...unknown > 0 ? [`${unknown} unknown`] : [],
      plural(stage.rules.size, "rule"),
    ];
    const time = stage.resumed ? "saved" : `${stage.seconds.toFixed(1)} s`;
    const done = share ? `, about ${Math.ceil(100 * share)} % done` : "";
    note(`${stage.number}. ${stage.name}: ${parts.join(", ")} (${time})${done}`);
  },
};

/** Most calls of `onStageProgress` bring no count of candidates, so the bar shows the last one. */
let lastCount: { number: number; done?: number; total: number } | undefined;

export function stageJson(
  { name, kind, terms, classes, outcomes, rules, stop, limits }: Stage,
): object {
  const { redundant, invalid, unknown } = countFates(outcomes);
  const counts = { candidates: outcomes.length, redundant, invalid, unknown };
  return { name, kind, terms, classes, ...counts, rules: rules.size, stop, limits };
}
