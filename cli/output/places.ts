/** Shows chains of steps, with the name and the place of each step's rule. */

import { showSteps } from "../../engine/internal.ts";
import type { ConflictError, RuleEntry, Step } from "../../mod.ts";

export class Places {
  /** Where each rule was first met, by its text. */
  readonly #first = new Map<string, RuleEntry>();

  constructor(entries: Iterable<RuleEntry>) {
    for (const entry of entries) this.#first.getOrInsert(String(entry.rule), entry);
  }

  /** The steps, for JSON. */
  placed(steps: readonly Step[]): Step[] {
    return steps.map((step) => {
      const { name, file, line } = this.#first.get(step.rule ?? "") ?? {};
      const conditions = step.conditions?.map((chain) => this.placed(chain));
      return { ...step, name, file, line, conditions };
    });
  }

  showSteps(steps: readonly Step[]): string {
    return showSteps(steps, (rule) => {
      const entry = this.#first.get(rule);
      return entry && `${entry.name ? `${entry.name}, ` : ""}${entry.file}:${entry.line}`;
    });
  }

  /** A conflict's steps and the rule that is to blame, for JSON. */
  blameJson(conflict?: ConflictError): Record<string, unknown> {
    const blame = conflict?.culprit && { rule: conflict.rule, cause: conflict.culprit };
    return { steps: conflict?.steps && this.placed(conflict.steps), blame };
  }

  /** What went wrong, with its chain. */
  showConflict({ terms, evidence, steps }: ConflictError): string {
    const chain = steps ? `\n${this.showSteps(steps).replace(/^/gm, "    ")}` : "";
    return `the rules merge ${terms[0]} and ${terms[1]}, ${evidence}${chain}`;
  }
}
