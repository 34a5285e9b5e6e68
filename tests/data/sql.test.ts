/** Runs the counterexamples to textbook mistakes in real databases. The argument is the directory with those rules. */

import assert from "node:assert/strict";
import { resolve } from "node:path";
import { it } from "node:test";
import { ROOT, workspace } from "../support/cli.ts";
import { assertScriptsShowFaults } from "../support/sql_scripts.ts";

const place = workspace();

it("the script of each false rule of sql shows its fault in SQLite and in PostgreSQL", () => {
  const file = resolve(ROOT, Deno.args[0] ?? "../shared", "field/sql-false.rules");
  const { rules, invalid, total } = place.json("verify", "--domain", "sql", file);
  assert.equal(invalid, total);
  assertScriptsShowFaults(place, rules);
  assert.deepEqual(rules.filter(({ note }) => /it fails in/.test(note)), []);
});
