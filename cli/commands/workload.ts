import * as flags from "../flags/common.ts";
import { recursiveWorkloads } from "../../engine/internal.ts";
import { plural } from "../../engine/support/errors.ts";
import { grammarOf, Metric, showTerm, Workload } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import {
  atomsOption,
  constsOption,
  opsOption,
  USUAL_ATOMS,
  varsOption,
  workloadOption,
} from "../flags/grammar.ts";
import { openDomain } from "../input/arguments.ts";
import { deliver, deliverJson } from "../output/deliver.ts";
import { note } from "../output/terminal.ts";

export function workloadCommand(): AnyCommand {
  return command(
    "workload",
    "Print or count the terms up to a size, or those of a workload file.",
    `workload --domain halide --ops "+ - min max" --atoms 7 --count`,
    "workload --domain bool --atoms 3 --out terms.txt",
  )
    .addOption(flags.domainOption())
    .addOption(opsOption()).addOption(constsOption())
    .addOption(varsOption()).addOption(atomsOption())
    .addOption(workloadOption())
    .option("--count", "print only how many there are")
    .addOption(flags.outOption()).addOption(flags.jsonOption())
    .action(async (options) => {
      const { domain } = await openDomain(options.domain, options);
      const { atoms = USUAL_ATOMS } = options;
      const workload = options.workload === undefined
        ? recursiveWorkloads(grammarOf(domain, options), Metric.Atoms, atoms, domain).at(-1)!
        : Workload.fromFile(options.workload, domain);
      const terms = workload.force(domain);
      const texts = options.count ? undefined : terms.map(showTerm);
      if (options.json) deliverJson({ count: terms.length, terms: texts }, options);
      else deliver((texts ?? [terms.length]).map((line) => `${line}\n`).join(""), options);
      if (texts) note(plural(terms.length, "term"));
    });
}
