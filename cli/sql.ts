import { Option } from "@commander-js/extra-typings";
import { Source } from "../engine/source.ts";
import { InputError } from "../mod.ts";
import * as flags from "./shared/options.ts";
import { withSavedRun } from "./shared/saved.ts";
import { printTable } from "./shared/table.ts";

export const csvOption = () => new Option("--csv", "write the result as CSV").conflicts("json");

export function sqlCommand(): flags.AnyCommand {
  return flags.command(
    "sql",
    "Query a saved run, read-only. Views: runs, stages, workloads, egraphs, eclasses, enodes, " +
      "union_find, terms, candidates, rules, priors.",
    `sql run.db "SELECT name, terms, classes, rules FROM stages"`,
    "sql run.db --csv < query.sql",
  )
    .summary("Query a saved run, read-only.")
    .argument("<run>", "a file from synth --db")
    .argument("[query]", "one SQL query (default: standard input)")
    .addOption(csvOption()).addOption(flags.jsonOption())
    .action((path, query = "-", options) =>
      withSavedRun(path, (saved) => {
        try {
          const { columns, rows } = saved.tables.select(
            query === "-" ? Source.read("-").text : query,
          );
          printTable(columns, rows, options);
        } catch (error) {
          // That is how the driver reports several statements, none, or a missing parameter.
          const isMisuse = error instanceof RangeError || error instanceof TypeError;
          throw isMisuse
            ? new InputError(`expected one query without parameters: ${error.message}`)
            : error;
        }
      })
    );
}
