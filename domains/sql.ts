/**
 * A query optimizer's view of SQL: expressions with NULL, and plans. A rule is valid if, in SQLite and in
 * PostgreSQL, wherever its left side has a value, each list of rows that its right side may return is one
 * that its left may return too.
 */

import { defineDomain, type Domain, type SortedTerm } from "../engine/mod.ts";
import { demonstrate } from "./sql/demonstrate.ts";
import { FACTS } from "./sql/facts.ts";
import { OPERATORS } from "./sql/operators.ts";
import { KINDS } from "./sql/plans.ts";
import { obligations } from "./sql/prover/obligations.ts";
import { plannerHazards } from "./sql/prover/planner.ts";
import { ROW_OPERATORS } from "./sql/row_operators.ts";
import { boundAt, SORTS } from "./sql/sorts.ts";
import { subterms } from "./sql/terms.ts";
import { traitsOf } from "./sql/traits.ts";
import { PROGRAMS } from "./sql_run/programs.ts";

const leftOut = (reason: string, names: string): [string, string][] =>
  names.split(" ").map((name) => [name, reason]);

/** How many rows the literals of a term's limits and offsets reach, at most. */
function rowsCut({ name, args }: SortedTerm): number {
  const below = Math.max(0, ...args.map(rowsCut));
  if (args.length === 0 || (name !== "limit" && name !== "offset")) return below;
  const own = subterms(args[0]).reduce(
    (total, part) => total + (Math.abs(Number(part.name)) || 0),
    0,
  );
  return args[1].name === name && name === "limit" ? Math.max(own, below) : own + below;
}

const whereDefined = (domain: Domain): Domain => domain.withAgreement("where-defined");

export const sql: Domain = defineDomain({
  name: "sql",
  description: "SQL's expressions with NULL, and query plans",
  sorts: SORTS,
  operators: OPERATORS,
  agreement: "refines",
  constants: ["null", "0", "1", "true", "false"],
  aliases: [{ from: "-", arity: 1, to: "neg" }, { from: "!=", arity: 2, to: "<>" }],
  fold: Object.keys(ROW_OPERATORS),
  inputOnly: [...Object.keys(FACTS), "cols"],
  conjunction: "and",
  predicates: Object.keys(OPERATORS).filter((name) =>
    String(OPERATORS[name][0].signature).endsWith("Truth")
  ),
  facts: [
    "(within ?e ?r:Plan)",
    "(apart ?e ?r:Plan)",
    "(within ?e ?k:Cols)",
    "(apart ?e:Truth ?f:Agg)",
    "(nonempty ?k)",
    "(rejects-null ?p ?r)",
    "(not-null ?e:Num ?r)",
    "(unique ?e:Num ?r)",
    "(unique ?k:Cols ?r)",
    "(unique (cols ?r) ?r)",
    "(references ?a ?l ?b ?r)",
    "(not (is-null ?e))",
    "(<= ?a ?b)",
    "(<> ?a 0)",
    "(within (cols ?r) ?k:Cols)",
    ...KINDS.map((kind) => `(= ?t ${kind})`),
  ],
  leftOut: Object.fromEntries([
    ...leftOut("it has no correlated subqueries", "apply lateral"),
    ...leftOut("it has no computed columns", "extend map as"),
    ...leftOut(
      "it has no particular aggregates, only variables for any",
      "count count-distinct sum avg min max",
    ),
    ...leftOut("it has no windows", "window over row_number rank"),
    ...leftOut("it has no strings or other types", "like || concat substring upper lower cast"),
  ]),
  obligations,
  hazards: plannerHazards,
  leastSize: ({ lhs, rhs }) => 1 + Math.max(rowsCut(lhs), rowsCut(rhs)),
  bound: boundAt,
  demonstrate,
  programs: PROGRAMS,
  ...traitsOf(() => sql.once(whereDefined)),
}, "sql");
