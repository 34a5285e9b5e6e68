import { plural } from "../engine/errors.ts";
import { recursiveWorkloads } from "../engine/grammar.ts";
import { Metric, showTerm, Workload } from "../mod.ts";
import * as grammar from "./shared/grammar.ts";
import { loadDomain } from "./shared/load.ts";
import * as flags from "./shared/options.ts";
import { deliver, deliverJson } from "./shared/output.ts";
import { note } from "./shared/terminal.ts";

export function workloadCommand(): flags.AnyCommand {
  return flags.command(
    "workload",
    "Print or count the terms that synth would explore with the same flags.",
    `workload --domain halide --ops "+ - min max" --atoms 7 --count`,
    "workload --domain bool --atoms 3 --out terms.txt",
  )
    .addOption(flags.domainOption())
    .addOption(grammar.opsOption()).addOption(grammar.constsOption())
    .addOption(grammar.varsOption()).addOption(grammar.atomsOption())
    .addOption(grammar.workloadOption())
    .option("--count", "print only how many there are")
    .addOption(flags.outOption()).addOption(flags.jsonOption())
    .action(async (options) => {
      const { domain } = await loadDomain(options.domain);
      const { atoms = grammar.USUAL_ATOMS } = options;
      const workload = options.workload === undefined
        ? recursiveWorkloads(grammar.grammarOf(domain, options), Metric.Atoms, atoms).at(-1)!
        : Workload.fromFile(options.workload, domain);
      const terms = workload.force();
      const texts = options.count ? undefined : terms.map(showTerm);
      if (options.json) deliverJson({ count: terms.length, terms: texts }, options);
      else deliver((texts ?? [terms.length]).map((line) => `${line}\n`).join(""), options);
      if (texts) note(plural(terms.length, "term"));
    });
}
