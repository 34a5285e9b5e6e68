import { readRules } from "../engine/formats/read.ts";
import { SavedRun } from "../engine/saved/read.ts";
import { explainRule } from "../engine/saved/why.ts";
import { Source } from "../engine/source.ts";
import { InputError } from "../mod.ts";
import * as flags from "./shared/options.ts";
import { deliver, deliverJson } from "./shared/output.ts";
import { domainOf, savedDomainOption } from "./shared/saved.ts";

export function whyCommand(): flags.AnyCommand {
  return flags.command(
    "why",
    "Say where a rule of a saved run came from, or why it is absent.",
    `why run.db "(cos (~ ?a)) ==> (cos ?a)"`,
  )
    .argument("<run>", "a file from synth --db")
    .argument("<rule>", "as in a rule file")
    .addOption(savedDomainOption()).addOption(flags.jsonOption())
    .action(async (path, text, options) => {
      using saved = new SavedRun(path);
      const domain = await domainOf(saved, options.domain);
      const rules = readRules(new Source(text, "<rule>"), domain).map(({ rule }) => rule);
      if (new Set(rules.map(({ equation }) => equation)).size !== 1) {
        throw new InputError("expected one rule");
      }
      const explanation = await explainRule(saved, domain, rules[0]);
      if (options.json) return deliverJson({ rule: String(rules[0]), ...explanation });
      const { followsFrom } = explanation;
      const premises = followsFrom?.map((rule) => `    ${rule}\n`).join("") ||
        "    constant folding alone\n";
      deliver(
        `${rules[0]}\n  ${explanation.text}\n${
          followsFrom ? `  it follows from:\n${premises}` : ""
        }`,
      );
    });
}
