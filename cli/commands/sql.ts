import * as flags from "../flags/common.ts";
import { type Rows, VIEW_NAMES } from "../../engine/internal.ts";
import { SavedRun, Source } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { printTable } from "../output/table.ts";

export function sqlCommand(): AnyCommand {
  return command(
    "sql",
    `Query a saved run, read-only. Views: ${VIEW_NAMES.join(", ")}.`,
    `sql run.db "SELECT name, terms, classes, rules FROM stages"`,
    "sql run.db --csv < query.sql",
  )
    .summary("Query a saved run, read-only.")
    .argument("<run>", "a file from synth --db")
    .argument("[query]", "one SQL query (default: standard input; on a terminal, list the views)")
    .addOption(flags.csvOption()).addOption(flags.jsonOption())
    .action((path, query, options) => {
      using saved = new SavedRun(path);
      const listsViews = query === undefined && Deno.stdin.isTerminal();
      const text = () => query === undefined || query === "-" ? Source.read("-").text : query;
      printTable(listsViews ? columnsOfViews(saved) : saved.query(text()), options);
    });
}

function columnsOfViews(saved: SavedRun): Rows {
  const columnsOf = (view: string) => saved.query(`SELECT * FROM ${view} LIMIT 0`).columns;
  return {
    columns: ["view", "columns"],
    rows: VIEW_NAMES.map((view) => [view, columnsOf(view).join(", ")]).values(),
  };
}
