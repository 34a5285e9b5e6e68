import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { describe, it } from "node:test";
import { ROOT, workspace } from "../support/cli.ts";

const { directory, path, write, read, run, ok, no, json, refused, start } = workspace();
const SMALL = ["synth", "--domain", "bool", "--ops", "~ & |", "--atoms", "5"];
const boolRules = write("bool.rules", ok(...SMALL));
const mixed = write("mixed.rules", "(+ ?a 0) <=> ?a\n\n(! (! ?x)) ==> ?x\n(+ (+ ?y 0) 0) ==> ?y\n");

describe("synth", () => {
  it("prints rules alone on stdout, the same each time, and progress on stderr", () => {
    const { stdout, stderr } = run([...SMALL, "--jobs", "1"]);
    assert.equal(stdout, read(boolRules));
    assert.ok(stdout.includes("(~ (~ ?a)) <=> ?a\n"));
    assert.match(stderr, /^5\. atoms 5: [\d,]+ terms/m);
    assert.equal(run([...SMALL, "--quiet"]).stderr, "");
  });

  it("leaves out what the prior says", () => {
    assert.equal(ok(...SMALL, "--prior", boolRules), "");
  });

  it("refuses a false prior by file, line and terms", () => {
    const prior = write("false.rules", "# mine\n(& ?a ?b) ==> ?a\n");
    assert.match(
      refused(...SMALL, "--prior", prior),
      /false.rules:2: .*merges \(& \?a \?b\) and \?a/,
    );
  });

  it("takes terms from a file or from standard input", () => {
    const args = ["synth", "--domain", "rational", "--workload"];
    assert.equal(ok(...args, write("terms.txt", "(if a b b)\nb\n")), "(if ?a ?b ?b) ==> ?b\n");
    assert.equal(run([...args, "-"], { input: "a (+ a b)" }).stdout, "");
    assert.match(refused(...args, write("terms.txt", "a\n(+ a)")), /^terms.txt:2:2: /);
  });

  it("finishes halide with division", () => {
    const found = ok(
      "synth",
      "--domain",
      "halide",
      "--ops",
      "+ - * / min max",
      "--consts",
      "-1 0 1",
      "--vars",
      "2",
    );
    assert.ok(found.includes("(/ ?a 0) ==> 0\n"));
  });

  it("keeps the old --out file when it fails, and checks the place first", () => {
    refused("synth", "--domain", "bool", "--ops", "nand", "--out", write("old.rules", "old"));
    assert.equal(read("old.rules"), "old");
    assert.match(
      refused("synth", "--domain", "halide", "--out", "no/such.rules"),
      /^enumo: no\/such.rules: cannot write/,
    );
  });

  it("marks the rules as partial after a time-out", () => {
    assert.match(
      ok("synth", "--domain", "halide", "--recipe", "paper", "--timeout", "0.001"),
      /^# partial/,
    );
  });

  it("ends at once and quietly on Ctrl-C", async () => {
    const { child, saw, ended } = start(["synth", "--domain", "halide", "--out", "never.rules"]);
    await saw(/^1\./m);
    child.kill("SIGINT");
    const { signal, stdout, stderr } = await ended;
    assert.deepEqual([signal, stdout], ["SIGINT", ""]);
    assert.match(stderr, /^(\d+\. .*\n)+$/);
    assert.throws(() => read("never.rules"));
  });

  it("ends quietly when its reader does", async () => {
    const { child, ended } = start(["workload", "--domain", "halide", "--quiet"]);
    child.stdout.once("data", () => child.stdout.destroy());
    const { code, stderr } = await ended;
    assert.deepEqual([code, stderr], [141, ""]);
  });

  it("shows query plans with --profile", () => {
    assert.match(
      run([...SMALL, "--profile"]).stderr,
      /Slowest rules:\n.*==>[^]*query plans:[^]*(SEARCH|SCAN)/,
    );
  });

  it("reads relative paths from the caller's directory under deno task", () => {
    const args = [
      "task",
      "-q",
      `--config=${ROOT}deno.json`,
      "enumo",
      "convert",
      "--domain",
      "bool",
      boolRules,
    ];
    // The task that runs the tests has set INIT_CWD, and Deno keeps a value that it inherits.

    assert.equal(
      spawnSync("env", ["-u", "INIT_CWD", Deno.execPath(), ...args], {
        cwd: directory,
        encoding: "utf8",
      }).stdout,
      read(boolRules),
    );
  });
});

describe("verify", () => {
  it("gives file, line and witness, and exits with 1", () => {
    assert.equal(
      no("verify", "--domain", "halide", mixed),
      "mixed.rules:3: invalid: (! (! ?x)) ==> ?x\n    at ?x = -1 the left side is 1 and the right is -1\n" +
        "3 valid, 1 invalid, 0 unknown\n",
    );
    const { valid, invalid, unknown, rules } = json("verify", "--domain", "halide", mixed);
    assert.deepEqual([valid, invalid, unknown, rules[2].witness], [3, 1, 0, { "?x": "-1" }]);
  });

  it("fails on unknown, unless it is not strict", () => {
    const args = ["verify", "--domain", "trig", write("unknown.rules", "(tan (/ PI 2)) ==> 0")];
    assert.match(no(...args), /0 valid, 0 invalid, 1 unknown/);
    no(...args, "--strict");
    ok(...args, "--no-strict");
  });

  it("stops at a malformed rule, or counts it", () => {
    const args = [
      "verify",
      "--domain",
      "halide",
      write("bad.rules", "(Add ?a 0) ==> ?a\nmin ==> min\n"),
      "--rename",
      "Add=+",
    ];
    assert.match(refused(...args), /^bad.rules:2:1: /);
    assert.match(no(...args, "--skip-malformed"), /1 valid, 0 invalid, 0 unknown, 1 not judged/);
  });

  it("gives the same on any number of threads, and shards cover the file", () => {
    const rules = Array.from(
      { length: 150 },
      (_, k) => `(< (* ?a ?b) ${1000 + k}) ==> (< (* ?b ?a) ${1000 + k + k % 2})`,
    );
    const args = ["verify", "--domain", "halide", write("many.rules", rules.join("\n"))];
    const alone = no(...args, "--jobs", "1");
    assert.match(alone, /75 valid, 75 invalid/);
    assert.equal(no(...args, "--jobs", "3"), alone);
    const lines = ["1/2", "2/2"].flatMap((shard) =>
      json(...args, "--shard", shard).rules.map(({ line }) => line)
    );
    assert.deepEqual(lines.sort((a, b) => a - b), rules.map((_, i) => i + 1));
  });
});

describe("derive", () => {
  const target = write(
    "target.rules",
    "(~ (~ (~ ?x))) <=> (~ ?x)\n(^ ?x ?x) ==> false\n(& ?x ?y) ==> ?x\n".repeat(2),
  );
  const args = [
    "derive",
    "--domain",
    "bool",
    "--rules",
    boolRules,
    "--target",
    target,
    "--nodes",
    "2000",
  ];

  it("lists what is missing, and fails only with --check", () => {
    const { derived, total, missing } = json(...args);
    assert.deepEqual([derived, total], [4, 8]);
    assert.deepEqual(missing.slice(0, 2).map(({ line, reason }) => [line, reason === "false"]), [[
      2,
      false,
    ], [3, true]]);
    assert.equal(ok(...args, "--jobs", "1"), no(...args, "--check", "--jobs", "2"));
  });

  it("gives the witness of a false target that false rules reach", () => {
    const { derived, missing } = json(
      "derive",
      "--domain",
      "halide",
      "--rules",
      mixed,
      "--target",
      mixed,
    );
    assert.deepEqual([derived, missing[0].reason, typeof missing[0].witness], [
      3,
      "false",
      "object",
    ]);
  });

  it("reports a conflict and goes on", () => {
    const rules = write("zero.rules", "(/ ?a ?a) ==> 1\n(/ 0 ?a) ==> 0");
    const output = ok(
      "derive",
      "--domain",
      "rational",
      "--rules",
      rules,
      "--target",
      write("t.rules", "(/ 0 0) ==> 1\n(/ 2 2) ==> 1"),
    );
    assert.match(
      output,
      /^t.rules:1: missing \(conflict: the rules merge 0 and 1\).*\nderived 1 of 2/,
    );
  });
});

describe("the commands on rules", () => {
  it("minimize drops the false and the redundant", () => {
    assert.equal(ok("minimize", "--domain", "halide", mixed), "(+ ?a 0) <=> ?a\n");
    const { kept, redundant, invalid } = json("minimize", "--domain", "halide", mixed);
    assert.deepEqual([kept, redundant, invalid], [2, 1, 1]);
  });

  it("port keeps what holds at the new width", () => {
    const rules = write("bv.rules", "(<< ?a 4) ==> 0\n(+ ?a -1) <=> (-- ?a 1)\n");
    assert.equal(ok("port", "--from", "bv4", "--to", "bv32", rules), "(+ ?a -1) <=> (-- ?a 1)\n");
    assert.match(
      refused("port", "--from", "bv4", "--to", "halide", rules),
      /bv.rules:1: unknown operator <</,
    );
  });

  it("simplify finds the smallest term", () => {
    assert.equal(
      ok(
        "simplify",
        "--domain",
        "bool",
        "--rules",
        boolRules,
        "--nodes",
        "2000",
        "(& x (~ (~ (| y x))))",
      ),
      "x\n",
    );
  });

  it("prove names rules that suffice, or says why it cannot", () => {
    const prove = (rules) => ["prove", "--domain", "bool", "--rules", rules, "--nodes", "2000"];
    const goal = ["(| (~ y) (~ (~ (~ x))))", "(~ (& x y))"];
    const proof = ok(...prove(boolRules), ...goal);
    assert.ok(proof.split("\n").length <= 6);
    ok(...prove(write("proof.rules", proof)), ...goal);
    assert.match(
      no(...prove(boolRules), "(| x y)", "x"),
      /not proved.*\n.*differ: at \?x = false, \?y = true/,
    );
  });

  it("workload counts without running", () => {
    assert.equal(
      ok(
        "workload",
        "--domain",
        "halide",
        "--ops",
        "+ min",
        "--consts",
        "",
        "--vars",
        "2",
        "--atoms",
        "3",
        "--count",
      ),
      "10\n",
    );
    assert.match(
      refused("workload", "--domain", "halide", "--atoms", "15", "--count"),
      /--max-terms/,
    );
  });
});

describe("bad usage", () => {
  const CASES = [
    [["synth", "--domain", "trigg"], /unknown domain "trigg".*trig/],
    [["synth", "--domain", "bv129"], /1 to 128/],
    [
      ["synth", "--domain", "bool", "--recipe", "constructor"],
      /no recipe "constructor"; it has explore, paper/,
    ],
    [["synth", "--domain", "bool", "--atoms", "five"], /whole number/],
    [["synth", "--domain", "trig", "--format", "smt2"], /no SMT encoding/],
    [["synth", "--domain", "bool", "--resume"], /need --db/],
    [["verify", "--domain", "bool", "absent.rules"], /absent.rules: cannot read it: no such file/],
    [["verify", "--domain", "bool", "--names", ".", "-"], /cannot read it: is a directory/],
    [["verify", "--domain", "bool", boolRules, "--max-bytes", "10"], /--max-bytes raises it/],
    [["verify", "--domain", "bool", boolRules, "--shard", "3/2"], /I\/N/],
    [["verify", "--domain", "bool", boolRules, "--rename", "and=nand"], /OLD=NEW/],
    [["frobnicate"], /unknown command/],
  ];
  for (const [args, message] of CASES) {
    it(`is refused: ${args.join(" ")}`, () => assert.match(refused(...args), message));
  }
});

describe("completions", () => {
  it("offer commands, options and domains in bash", () => {
    write("enumo.bash", ok("completions", "bash"));
    const complete = (...words) => {
      const script =
        `. "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _enumo; echo "\${COMPREPLY[*]}"`;
      return spawnSync("bash", ["-c", script, path("enumo.bash"), "enumo", ...words], {
        encoding: "utf8",
      }).stdout.trim();
    };
    assert.deepEqual([
      complete("ver"),
      complete("verify", "--str"),
      complete("synth", "--domain", "t"),
    ], ["verify", "--strict", "trig"]);
    assert.deepEqual([complete("llm", "r"), complete("llm", "terms", "--inf")], [
      "rules",
      "--infer",
    ]);
  });

  const missing = (shell) => spawnSync(shell, ["-c", "true"]).status !== 0;
  it("offer them in zsh", { skip: missing("zsh") }, () => {
    write("enumo.zsh", ok("completions", "zsh"));
    const script = `compdef() {}; compadd() { print -- $@ }; . ${
      path("enumo.zsh")
    }; words=(enumo graph --format ""); CURRENT=4; _enumo`;
    assert.equal(
      spawnSync("zsh", ["-c", script], { encoding: "utf8" }).stdout,
      "-- dot svg json\n",
    );
  });

  it("offer them in fish", { skip: missing("fish") }, () => {
    write("enumo.fish", ok("completions", "fish"));
    const script = `source ${
      path("enumo.fish")
    }; complete -C "enumo ver"; complete -C "enumo verify --stri"`;
    assert.match(
      spawnSync("fish", ["-c", script], { encoding: "utf8" }).stdout,
      /^verify\n--strict\t/,
    );
  });
});
