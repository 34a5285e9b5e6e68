// What release 0.2.0 added to the formats. Like the rest of this folder, it is never edited.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { int, Ruleset } from "../../mod.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { json } = workspace();
const pinned = (name) => `${ROOT}tests/released/${name}`;

describe("files of release 0.2.0 open whole:", () => {
  it("rule text and JSON, with a condition and a sort", () => {
    for (const name of ["v2.rules", "v2.json"]) {
      assert.equal(
        String(Ruleset.fromFile(int, pinned(name))),
        "(min ?a ?b) ==> ?b if (<= ?b ?a)\n(== ?a:Int ?a) ==> true\n(+ ?a -1) <=> (- ?a 1)\n",
      );
    }
  });

  it("a run", () => {
    const views = JSON.parse(Deno.readTextFileSync(pinned("v2.views.json")));
    for (const [view, rows] of Object.entries(views)) {
      const query = `SELECT ${Object.keys(rows[0])} FROM ${view}`;
      assert.deepEqual(json("sql", pinned("v2.db"), query), rows, view);
    }
    assert.equal(json("why", pinned("v2.db"), "(min ?a ?b) ==> ?b if (<= ?b ?a)").reason, "chosen");
  });
});
