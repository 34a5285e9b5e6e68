/** What must not hang, and errors that must come early. */

import assert from "node:assert/strict";
import { it } from "node:test";
import { bv, defineDomain, Ruleset, simplify } from "../../mod.ts";
import { workspace } from "../support/cli.ts";
import { rule } from "../support/terms.ts";

const { write, ok, no, json, refused, start } = workspace();

it("an unknown verdict names --effort, which raises Z3's limit", async () => {
  const goal = rule(
    bv(16),
    "(* (>> ?a 12) (| (>> ?b 12) (>> ?c 12))) ==> (* (>> ?a 12) (+ (& (>> ?b 12) (~ (>> ?c 12))) (>> ?c 12)))",
  );
  assert.match((await goal.validate(bv(16), { effort: 0.0001 })).why, /--effort/);
  assert.equal((await goal.validate(bv(16), { effort: 10 })).status, "valid");
});

it("a time-out ends a run in the middle of a query that would not end", () => {
  const terms = write(
    "hard.terms",
    "(+ (* (| a b) (& a b)) (* (& (~ b) a) (& b (~ a))))\n(* b a)\n",
  );
  assert.equal(
    json("synth", "-d", "bv128", "--workload", terms, "--effort", "1000", "--timeout", "2").partial,
    true,
  );
});

it("a run that is cut short saves the rules that it printed", () => {
  const recipe = write(
    "slow.ts",
    `import { Workload } from "enumo";
    export default (run) => run.infer("all", Workload.of("(& a b) (& b a) (+ (* (| a b) (& a b)) (* (& (~ b) a) (& b (~ a)))) (* b a)"), { prefer: "small" }).then(() => {});`,
  );
  const { size, partial } = json(
    "synth",
    "-d",
    "bv128",
    "--recipe",
    recipe,
    "--effort",
    "1000",
    "--timeout",
    "5",
    "--db",
    "cut.db",
  );
  assert.ok(partial);
  assert.match(
    ok("sql", "cut.db", "SELECT count(*) FROM rules", "--csv"),
    new RegExp(`\\n${size}\\r?\\n$`),
  );
});

it("Ctrl-C says how to resume", async () => {
  const { child, saw, ended } = start([
    "synth",
    "-d",
    "halide",
    "--recipe",
    "paper",
    "--db",
    "stopped.db",
  ]);
  await saw(/^1\. /m);
  child.kill("SIGINT");
  assert.match((await ended).stderr, /--resume/);
});

it("a check that checked nothing fails", () => {
  no("verify", "-d", "bool", write("empty.rules", "# none\n"));
  no(
    "verify",
    "-d",
    "bool",
    "--skip-malformed",
    write("skipped.rules", "(~ (~ ?a)) ==> ?a\n(frob ?a) ==> ?a\n"),
  );
});

it("an --out that cannot be written is found before the work", () => {
  assert.match(
    refused("synth", "-d", "i64", "--out", "nowhere/found.rules"),
    /^enumo: nowhere\/found.rules: cannot write it/,
  );
});

it("smtDefined written like smt gets its signature", () => {
  const operators = {
    d: { arity: 2, evaluate: (a) => a, smt: (a) => a, smtDefined: (_, b) => `(distinct ${b} 0)` },
  };
  assert.throws(
    () =>
      defineDomain({ name: "d", corners: [0], smt: { sort: "Int", literal: String }, operators }),
    /takes two lists$/,
  );
});

it("a rule of many wide subterms can be applied", () => {
  const wide = defineDomain({
    name: "wide",
    values: [0],
    operators: { w: { arity: 16, evaluate: () => 0 } },
  });
  const nested = (leaf) =>
    Array.from({ length: 62 }).reduce((inner) => `(w ${inner}${` ${leaf}`.repeat(15)})`, leaf);
  assert.equal(simplify(Ruleset.of(wide, `${nested("?a")} ==> ?a`), nested("x")).term, "x");
});

it("small slips get their true cause", () => {
  const file = write("one.rules", "(= ?a ?a) ==> 1\n");
  assert.match(
    refused("verify", "-d", "halide", file, "--rename", `neg=${Deno.env.get("HOME")}`),
    /the shell has expanded a ~/,
  );
  assert.match(ok("verify", "-d", "halide", file, "--rename", "= = =="), /1 valid/);
  assert.match(
    json("synth", "-d", "halide", "--ops", "+ -", "--atoms", "2", "--db", "small.db").recipe,
    /--ops "\+ -"/,
  );
  assert.match(ok("sql", "small.db", "select 1e999", "--json"), /1e999/);
});
