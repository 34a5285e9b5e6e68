import assert from "node:assert/strict";
import { queryResults } from "../../domains/sql/sqlite.ts";
import { runInPostgres } from "./postgres.ts";

/** Whether two results differ. The order of rows counts only if the note says that it does. */
function differ([first, second], note) {
  const text = (rows) => {
    const lines = rows.map((row) => row.map(String).join("|"));
    return (/only the order/.test(note) ? lines : lines.sort()).join("\n");
  };
  return text(first) !== text(second);
}

function assertAsNoted(engine, results, { script, note = "" }) {
  const message = `in ${engine}: ${results.join(" / ")}\n${note}\n${script}`;
  const [first, second] = results;
  if (/reads a column that is not there/.test(note)) {
    assert.ok(Array.isArray(first), message);
    return assert.match(second, /no such column|does not exist/, message);
  }
  const stopped = engine === "PostgreSQL" && /stops the (first|second) query/.exec(note)?.[1];
  if (stopped) {
    const result = stopped === "first" ? first : second;
    const isSkipped = Array.isArray(result) && /unless its planner/.test(note);
    return assert.ok(isSkipped || result === "division by zero", message);
  }
  assert.ok(Array.isArray(first) && Array.isArray(second), message);
  const named = /it fails in (\w+)/.exec(note)?.[1] ?? engine;
  if (named === engine) assert.ok(differ(results, note), message);
}

/** Runs the script of each verdict in both engines, and holds the results against what its note says. */
export function assertScriptsShowFaults(workspace, verdicts) {
  const scripts = verdicts.map(({ script }) => script.trimEnd().split("\n"));
  const inPostgres = runInPostgres(workspace, scripts);
  for (const [i, verdict] of verdicts.entries()) {
    assertAsNoted("SQLite", queryResults(scripts[i]), verdict);
    assertAsNoted("PostgreSQL", inPostgres[i], verdict);
  }
}
