import { plural } from "../engine/errors.ts";
import { naming, SavedRun } from "../engine/saved/read.ts";
import { isVariable } from "../engine/term.ts";
import type { Domain, Term } from "../mod.ts";
import { matchQuery, type TextPattern } from "../storage/view_match.ts";
import { termArgument } from "./shared/input.ts";
import * as flags from "./shared/options.ts";
import { domainOf, savedDomainOption } from "./shared/saved.ts";
import { printTable } from "./shared/table.ts";
import { note, outcome, print } from "./shared/terminal.ts";
import { csvOption } from "./sql.ts";

export function matchCommand(): flags.AnyCommand {
  return flags.command(
    "match",
    "E-match a pattern in the e-graphs of a saved run.",
    `match run.db "(sin (+ ?a ?b))"`,
    `match run.db "(* ?a ?a)" --stage 3 --sql | sqlite3 run.db`,
  )
    .argument("<run>", "a file from synth --db")
    .argument("<pattern>", "?a is any e-class, and a is the workload's variable")
    .addOption(flags.stageOption())
    .option("--sql", "print the query instead of running it")
    .addOption(savedDomainOption()).addOption(csvOption()).addOption(flags.jsonOption())
    .action(async (path, text, options) => {
      using saved = new SavedRun(path);
      const domain = await domainOf(saved, options.domain);
      const pattern = patternOf(domain, termArgument(domain, text, "pattern"));
      const egraphs = options.stage === undefined ? undefined : saved.egraphs(options.stage);
      const query = matchQuery(pattern, egraphs?.map(({ id }) => id));
      if (options.sql) return print(`${query}\n`);
      const count = naming(path, () => {
        const { columns, rows } = saved.tables.select(query);
        return printTable(columns, rows, options);
      });
      note(plural(count, "match", "matches"));
      outcome.negative = count === 0;
    });
}

function patternOf(domain: Domain, term: Term): TextPattern {
  if (isVariable(term)) return { variable: term };
  if (typeof term === "string") return { op: domain.spelling(term), children: [] };
  return {
    op: term[0] as string,
    children: term.slice(1).map((child) => patternOf(domain, child)),
  };
}
