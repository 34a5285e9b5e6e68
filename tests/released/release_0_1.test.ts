// What release 0.1.0 promised. Nothing in this folder is edited: a later release adds its own files.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { describe, it } from "node:test";
import { program } from "../../cli/main.ts";
import { halide, loadEGraph, Ruleset } from "../../mod.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { directory, write, ok, json } = workspace();
const pinned = (name) => `${ROOT}tests/released/${name}`;
const pinnedJson = (name) => JSON.parse(Deno.readTextFileSync(pinned(name)));

it("a program that uses the whole library type-checks and runs", () => {
  const args = ["run", "-A", "-q", "--check", `--config=${ROOT}deno.json`, pinned("program.ts")];
  const { stdout, stderr } = spawnSync(Deno.execPath(), args, { cwd: directory, encoding: "utf8" });
  assert.equal(stdout, "done\n", stderr);
});

it("every command has its flags", () => {
  const shape = (flags) => flags.replace(/<.*>/, "<>");
  for (const [words, flags] of Object.entries(pinnedJson("flags.json"))) {
    const command = words.split(" ")
      .reduce((outer, word) => outer.commands.find((inner) => inner.name() === word), program());
    const offered = command.options.map((option) => shape(option.flags));
    const lost = flags.split("; ").filter((flag) => flag && !offered.includes(shape(flag)));
    assert.deepEqual(lost, [], words);
  }
});

describe("the JSON has its fields:", () => {
  const file = write("mixed.rules", "(& ?a ?a) ==> ?a\n(& ?a ?b) ==> ?a\n");
  const good = write("good.rules", "(& ?a ?a) ==> ?a\n");
  const unknown = write("unknown.rules", "(tan (/ PI 2)) ==> 0\n");
  const reply = write("reply.txt", "(& ?a ?a) ==> ?a\n(& a a)\n");
  const RULES = "version domain size rules.lhs rules.rhs rules.bidirectional timings.seconds " +
    "timings.cpuSeconds timings.peakMegabytes timings.phases";
  const each = (list, fields) => fields.split(" ").map((field) => `${list}.${field}`).join(" ");
  const ENTRY = "rule lhs rhs file line";
  const run = pinned("v1.db");
  const FIELDS = [
    [
      "synth -d bool --atoms 3",
      `${RULES} rules.how recipe partial invalid unknown malformed ` +
      each(
        "stages",
        "name kind terms classes candidates redundant invalid unknown rules stop limits",
      ),
    ],
    [
      `minimize -d bool ${file}`,
      `${RULES} rules.how kept redundant invalid unknown malformed ${
        each("rejected", `${ENTRY} status`)
      }`,
    ],
    [
      `port --from bool --to bool ${file}`,
      `${RULES} rules.how valid invalid unknown malformed ${each("rejected", ENTRY)}`,
    ],
    [`convert -d bool ${file}`, `${RULES} repeats malformed`],
    [
      `verify -d bool ${file}`,
      `domain total valid invalid unknown malformed timings ${
        each("rules", `${ENTRY} status how witness values`)
      }`,
    ],
    [`verify -d trig ${unknown}`, "rules.why"],
    [
      `derive -d bool --rules ${good} --target ${file}`,
      `domain derived total conflicts mode limits.nodes malformed timings ${
        each("missing", `${ENTRY} reason`)
      }`,
    ],
    [`simplify -d bool --rules ${good} x`, "term atoms inputAtoms stop iterations nodes timings"],
    [`prove -d bool --rules ${good} x true`, "proved rules stop difference timings"],
    ["workload -d bool --atoms 1", "count terms"],
    ["domains", each("domains", "name description recipes operators.name operators.arity")],
    ["check-domain -d bool", "domain checked problems"],
    [
      `llm rules -d bool --reply ${reply}`,
      `${RULES} candidates kept redundant invalid unknown malformed failures`,
    ],
    [`llm terms -d bool --reply ${reply}`, "count malformed foreign failures terms"],
    [["why", run, "(+ (+ ?a 0) 0) ==> ?a"], "rule reason text followsFrom"],
    [["why", run, "(+ ?a 0) ==> ?a"], "stage"],
    [["match", run, "(+ ?x 0)"], "stage egraph eclass best ?x"],
  ];
  const has = (value, [field, ...rest]) =>
    field === undefined ||
    [value].flat().some((item) => item?.[field] !== undefined && has(item[field], rest));
  for (const [command, fields] of FIELDS) {
    const args = Array.isArray(command) ? command : command.split(" ");
    it(args[0], () => {
      const result = json(...args);
      assert.deepEqual(fields.split(" ").filter((path) => !has(result, path.split("."))), []);
    });
  }
});

describe("files of version 1 open whole:", () => {
  it("rule text and JSON", () => {
    for (const name of ["v1.rules", "v1.json"]) {
      assert.equal(
        String(Ruleset.fromFile(halide, pinned(name))),
        "(+ ?a -1) <=> (- ?a 1)\n(min ?a ?a) ==> ?a\n",
      );
    }
  });

  it("a run", () => {
    for (const [view, rows] of Object.entries(pinnedJson("v1.views.json"))) {
      const query = `SELECT ${Object.keys(rows[0])} FROM ${view}`;
      assert.deepEqual(json("sql", pinned("v1.db"), query), rows, view);
    }
    assert.equal(loadEGraph(halide, pinned("v1.db")).extract("(+ a 0)"), "a");
  });
});

describe("the examples", () => {
  const example = (name) => pinned(`examples/${name}.ts`);

  it("follow the paper to its guarded rules", () => {
    const found = write(
      "found.rules",
      ok("synth", "--domain", "rational", "--recipe", example("rational")),
    );
    const target = write(
      "t.rules",
      "(/ a a) ==> (if a 1 (/ a a))\n(/ 0 a) ==> (if a 0 (/ 0 a))\n(* a (+ b c)) ==> (+ (* a b) (* a c))",
    );
    ok(
      "derive",
      "--domain",
      "rational",
      "--rules",
      found,
      "--target",
      target,
      "--mode",
      "lhs",
      "--check",
    );
  });

  it("find that saturating subtraction gives a minimum", () => {
    assert.match(ok("check-domain", "--domain", example("saturating")), /0 problems/);
    assert.ok(
      ok("synth", "--domain", example("saturating")).includes(
        "(subs ?a (subs ?a ?b)) <=> (min ?a ?b)\n",
      ),
    );
  });

  it("fast-forward to hyperbolic identities, which verify then derives", () => {
    const found = ok("synth", "--domain", example("hyperbolic"));
    assert.ok(
      found.includes("(+ (* (cosh ?a) (cosh ?b)) (* (sinh ?a) (sinh ?b))) <=> (cosh (+ ?a ?b))\n"),
    );
    assert.doesNotMatch(found, /exp/);
    const rules = write("h.rules", `${found}(sinh ?a) ==> (cosh ?a)\n`);
    assert.match(
      ok("verify", "--domain", example("hyperbolic"), rules),
      /16 valid, 0 invalid, 1 unknown/,
    );
  });
});
