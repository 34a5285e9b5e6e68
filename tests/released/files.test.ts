// Files that releases saved. Each must open whole in every later release, so none is regenerated.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import Database from "better-sqlite3";
import { halide, int, loadEGraph, Ruleset, SavedRun, sql, wasm } from "../../mod.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { path, write, run, ok, json } = workspace();
const pinned = (name) => `${ROOT}tests/released/files/${name}`;
const textOf = (name) => Deno.readTextFileSync(pinned(name));

describe("rule text and JSON of version 1 open whole:", () => {
  const DOMAINS = { plain: halide, conditions: int, literals: wasm, sql };
  for (const [name, domain] of Object.entries(DOMAINS)) {
    it(name, () => {
      for (const file of [`${name}.rules`, `${name}.json`]) {
        assert.equal(String(Ruleset.fromFile(domain, pinned(file))), textOf(`${name}.rules`), file);
      }
    });
  }
});

// `run_1`, `run_2` and `run_3` are of those formats, from releases 0.1.0, 0.2.0 and 0.5.0. The others
// are of format 2 too, from 0.4.0. Beside each is what its own release read from its views.
describe("a run has the rows that it had:", () => {
  for (const name of ["run_1", "run_2", "run_3", "synth", "learn", "audit", "sql"]) {
    it(name, () => {
      using saved = new SavedRun(pinned(`${name}.db`));
      for (const [view, expected] of Object.entries(JSON.parse(textOf(`${name}.views.json`)))) {
        const { rows } = saved.query(`SELECT ${Object.keys(expected[0])} FROM ${view}`);
        const plain = (cell) => typeof cell === "bigint" ? Number(cell) : cell;
        const actual = Array.from(rows, (row) => row.map(plain));
        assert.deepEqual(actual, expected.map(Object.values), view);
      }
      assert.match(saved.report(), /<html/);
    });
  }
});

describe("a run answers questions:", () => {
  it("format 1", () => {
    assert.equal(loadEGraph(halide, pinned("run_1.db")).extract("(+ a 0)"), "a");
    assert.equal(json("why", pinned("run_1.db"), "(+ ?a 0) ==> ?a").reason, "redundant");
  });

  it("format 2, about a rule with a condition", () => {
    const rule = "(min ?a ?b) ==> ?b if (<= ?b ?a)";
    assert.equal(json("why", pinned("run_2.db"), rule).reason, "chosen");
  });

  it("about plans", () => {
    const file = pinned("sql.db");
    assert.equal(json("why", file, "(join anti false ?a ?b) ==> ?a").reason, "chosen");
    assert.match(ok("match", file, "(join ?kind ?p ?l ?r)"), /anti/);
    assert.match(ok("graph", file), /^digraph/);
  });
});

it("a run file closes though a query's rows were read in part, or not at all", () => {
  using saved = new SavedRun(pinned("run_3.db"));
  const [[first]] = saved.query("SELECT 1 UNION ALL SELECT 2").rows;
  assert.deepEqual([first, saved.query("SELECT 3 AS three").columns], [1n, ["three"]]);
});

describe("a run is resumed:", () => {
  const resumed = (name, ...args) => {
    Deno.copyFileSync(pinned(`${name}.db`), path(`${name}.db`));
    return run([args[0], "--db", `${name}.db`, "--resume", "--jobs", "1", ...args.slice(1)]);
  };

  it("synth", () => {
    const { stdout, stderr } = resumed(
      "synth",
      "synth",
      "-d",
      "bool",
      "--ops",
      "& ~",
      "--atoms",
      "3",
    );
    assert.ok(stdout.includes("(~ (~ ?a)) <=> ?a\n"), stderr);
  });

  it("synth, from a release that had other stages", () => {
    const prior = write("prior.rules", "(== ?a:Int ?a) ==> true\n");
    const { stdout, stderr } = resumed(
      "run_2",
      ...["synth", "-d", "int", "--ops", "min <= ==", "--consts", "true", "--budget", "8"],
      ...["--conditions", "3", "--prior", prior],
    );
    assert.ok(stdout.includes("(min ?a ?b) ==> ?b if (<= ?b ?a)\n"), stderr);
  });

  it("synth, with the recipe that was the default of release 0.1.0", () => {
    const first = ok("synth", "-d", "bool", "--recipe", "paper", "--db", "first.db");
    new Database(path("first.db")).exec("UPDATE run SET version = '0.1.0'").close();
    assert.equal(ok("synth", "-d", "bool", "--db", "first.db", "--resume"), first);
  });

  it("learn", () => {
    const { stdout, stderr } = resumed(
      "learn",
      "learn",
      "-d",
      "i8",
      "--terms",
      pinned("learn.terms"),
    );
    assert.ok(stdout.includes("(add (add ?x ?c:const) ?d:const) ==> (add ?x (add ?c ?d))"), stderr);
  });

  it("audit", () => {
    Deno.copyFileSync(`${ROOT}tests/released/0.4.0/optimizer.mjs`, path("optimizer.mjs"));
    const { stdout, stderr } = resumed(
      "audit",
      ...["audit", "-d", "bool", "--budget", "60", "--", "node", "optimizer.mjs"],
    );
    assert.match(stdout, /^wrong rewrite: \(& x y\) ==> x\n[^]*tried 60 terms/, stderr);
  });
});
