import { Option } from "@commander-js/extra-typings";
import * as flags from "../flags/common.ts";
import { SavedRun, Source } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { printTable } from "../output/table.ts";

export const csvOption = () => new Option("--csv", "write the result as CSV").conflicts("json");

export function sqlCommand(): AnyCommand {
  return command(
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
    .action((path, query = "-", options) => {
      using saved = new SavedRun(path);
      printTable(saved.query(query === "-" ? Source.read("-").text : query), options);
    });
}
