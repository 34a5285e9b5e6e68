/** E-matching over the public views of a run file, as SQL that any SQLite client can run. */

import { allOf } from "./join.ts";

export type TextPattern = { variable: string } | { op: string; children: TextPattern[] };

function quote(text: string, mark: "'" | '"'): string {
  return mark + text.replaceAll(mark, mark + mark) + mark;
}

/** One row a match: its stage, e-graph and e-class, and the best term of that and each variable. */
export function matchQuery(pattern: TextPattern, egraphs?: readonly number[]): string {
  const joins: string[] = [];
  const conditions = egraphs ? [`g.id IN (${egraphs.join(", ")})`] : [];
  const variables = new Map<string, string>();
  const visit = (pattern: TextPattern, eclass?: string) => {
    if ("variable" in pattern) {
      const bound = variables.get(pattern.variable);
      if (bound) conditions.push(`${bound} = ${eclass}`);
      else variables.set(pattern.variable, eclass ?? "root.id");
      return;
    }
    const node = `n${joins.length}`;
    joins.push(
      `CROSS JOIN enodes ${node} ON ${node}.egraph = g.id` +
        `${eclass ? ` AND ${node}.eclass = ${eclass}` : ""}\n` +
        `  AND ${node}.op = ${quote(pattern.op, "'")}` +
        ` AND json_array_length(${node}.children) = ${pattern.children.length}`,
    );
    pattern.children.forEach((child, i) =>
      visit(child, `json_extract(${node}.children, '$[${i}]')`)
    );
  };
  visit(pattern);
  const bindings = Array.from(
    variables,
    ([name, eclass]) =>
      `,\n  (SELECT best FROM eclasses WHERE egraph = g.id AND id = ${eclass}) AS ${
        quote(name, '"')
      }`,
  );
  const root = joins.length > 0 ? " AND root.id = n0.eclass" : "";
  return [
    `SELECT g.stage, g.id AS egraph, root.id AS eclass, root.best${bindings.join("")}`,
    "FROM egraphs g",
    ...joins,
    `CROSS JOIN eclasses root ON root.egraph = g.id${root}`,
    ...conditions.length > 0 ? [`WHERE ${allOf(conditions)}`] : [],
    `ORDER BY ${Array.from({ length: 4 + variables.size }, (_, i) => i + 1).join(", ")};`,
  ].join("\n");
}
