import * as flags from "../flags/common.ts";
import { showSteps } from "../../engine/internal.ts";
import { InputError, readRules, SavedRun, Source } from "../../mod.ts";
import { type AnyCommand, readingCommand } from "../flags/command.ts";
import { RuleFiles } from "../input/rule_files.ts";
import { domainOf, savedDomainOption } from "../input/saved_run.ts";
import { deliver, deliverJson } from "../output/deliver.ts";

export function whyCommand(): AnyCommand {
  return readingCommand(
    "why",
    "Say where a rule of a saved run came from, or why it is absent.",
    `why run.db "(cos (~ ?a)) ==> (cos ?a)"`,
  )
    .argument("<run>", "a file from synth --db")
    .argument("<rule>", "as in a rule file")
    .addOption(savedDomainOption()).addOption(flags.jsonOption())
    .action(async (path, text, options) => {
      using saved = new SavedRun(path);
      const domain = await domainOf(saved, options);
      const files = new RuleFiles(domain, options);
      const rules = readRules(new Source(text, "<rule>"), domain, { names: files.names })
        .map(({ rule }) => rule);
      if (new Set(rules.map(({ equation }) => equation)).size !== 1) {
        throw new InputError("expected one rule");
      }
      const explanation = await saved.why(domain, rules[0]);
      if (options.json) return deliverJson({ rule: String(rules[0]), ...explanation });
      const { followsFrom, steps } = explanation;
      const chain = steps && ["redundant", "merged"].includes(explanation.reason)
        ? `  in these steps:\n${showSteps(steps).replace(/^/gm, "    ")}\n`
        : "";
      const premises = followsFrom?.map((rule) => `    ${rule}\n`).join("") ||
        "    constant folding alone\n";
      deliver(
        `${rules[0]}\n  ${explanation.text}\n${
          followsFrom ? `  it follows from:\n${premises}${chain}` : ""
        }`,
      );
    });
}
