import * as flags from "../flags/common.ts";
import { plural } from "../../engine/support/errors.ts";
import { SavedRun } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { termArgument } from "../input/arguments.ts";
import { domainOf, savedDomainOption } from "../input/saved_run.ts";
import { printTable } from "../output/table.ts";
import { note, outcome, print } from "../output/terminal.ts";

export function matchCommand(): AnyCommand {
  return command(
    "match",
    "E-match a pattern in the e-graphs of a saved run.",
    `match run.db "(sin (+ ?a ?b))"`,
    `match run.db "(* ?a ?a)" --stage 3 --sql | sqlite3 run.db`,
  )
    .argument("<run>", "a file from synth --db")
    .argument("<pattern>", "?a is any e-class, and a is the workload's variable")
    .addOption(flags.stageOption())
    .option("--sql", "print the query instead of running it")
    .addOption(savedDomainOption()).addOption(flags.csvOption()).addOption(flags.jsonOption())
    .action(async (path, text, options) => {
      using saved = new SavedRun(path);
      const domain = await domainOf(saved, options);
      const query = saved.matchQuery(domain, termArgument(domain, text, "pattern"), options.stage);
      if (options.sql) return print(`${query}\n`);
      const count = printTable(saved.query(query), options);
      note(plural(count, "match", "matches"));
      outcome.negative = count === 0;
    });
}
