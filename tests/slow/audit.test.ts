import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { describe, it } from "node:test";
import { audit, bool, int, showTerm } from "../../mod.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { write, run, refused, read, path } = workspace();

/** An optimizer that applies `step` from the leaves up. */
const bottomUp = (step) =>
  function rewrite(term) {
    if (typeof term === "string") return term;
    const own = [term[0], ...term.slice(1).map(rewrite)];
    return step(own) ?? own;
  };

describe("an audit of a function", () => {
  const same = (a, b) => showTerm(a) === showTerm(b);

  it("reports each fault once, with a repair", async () => {
    const optimizer = bottomUp(([name, a, b]) =>
      name === "/" && same(a, b) ? "1" : name === "max" && b === "0" ? a : undefined
    );
    const { wrong, failed } = await audit(int, optimizer, { budget: 1500, jobs: 1 });
    assert.deepEqual(wrong.map(({ term }) => term.split(" ")[0]).sort(), ["(/", "(max"]);
    assert.ok(wrong.every(({ term, repair }) => term.split(" ").length === 3 && repair));
    assert.deepEqual(failed, []);
  });

  it("takes 0 and 1 for truth values where no number fits", async () => {
    const optimizer = bottomUp(([name, a, b]) => name === "<" && same(a, b) ? "0" : undefined);
    const { wrong, failed, tried } = await audit(int, optimizer, { budget: 500, jobs: 1 });
    assert.deepEqual([wrong, failed], [[], []]);
    assert.ok(tried.changed > 0);
  });

  it("finds nothing wrong in a right one, and misses only what that lacks", async () => {
    const optimizer = bottomUp(([name, a, b]) => name === "&" && same(a, b) ? a : undefined);
    const { wrong, missed } = await audit(bool, optimizer, { budget: 1000, jobs: 1 });
    assert.deepEqual(wrong, []);
    assert.ok(missed.size > 0);
    for (const rule of missed) assert.ok(await rule.isValid(bool));
    assert.doesNotMatch(String(missed), /^\(& (\?\w) \1\)/m);
  });
});

describe("an audit of a program", () => {
  const program = (name, body) => [
    "audit",
    "--domain=bool",
    "--budget=60",
    "--jobs=1",
    "--patience=1",
    "--",
    Deno.execPath(),
    "run",
    write(
      `${name}.mjs`,
      `import { createInterface } from "node:readline";
      const kept = [];
      const print = (text) => Deno.stdout.writeSync(new TextEncoder().encode(text));
      for await (const line of createInterface({ input: process.stdin })) { ${body} }
      print(kept.join(""));`,
    ),
  ];
  const withOptions = (args, ...more) => args.toSpliced(1, 0, ...more);
  const WRONG = String.raw`console.log(line.replace(/\(\^ (\w) \1\)/, "$1"))`;

  it("exits with 1 for a wrong rewrite, unless that is known", () => {
    const args = program("wrong", WRONG);
    const { code, stdout } = run(withOptions(args, "--json"));
    const { wrong: [{ term, result }], missed } = JSON.parse(stdout);
    assert.equal(code, 1);
    assert.equal(term, `(^ ${result} ${result})`);
    assert.ok(missed.every(({ lhs, rhs }) => lhs && rhs));
    const known = run(withOptions(args, "--known", write("known.rules", "(^ ?x ?x) ==> ?x")));
    assert.equal(known.code, 0, known.stdout);
    assert.match(known.stdout, /0 wrong, 0 failed, 1 known/);
  });

  it("gives the same report when it is resumed", () => {
    const args = withOptions(program("saved", WRONG), "--db=audit.db");
    assert.equal(run(withOptions(args, "--out=first")).code, 1);
    assert.equal(run(withOptions(args, "--out=second", "--resume")).code, 1);
    assert.equal(read("second"), read("first"));
  });

  it("refuses to resume once the optimizer's answers have changed", () => {
    const args = withOptions(program("changing", "console.log(line)"), "--db=changing.db");
    assert.equal(run(args).code, 0);
    program("changing", WRONG);
    const { code, stderr } = run(withOptions(args, "--resume"));
    assert.equal(code, 2);
    assert.match(stderr, /answers in round 1 have changed/);
  });

  const script = (name, body) => [
    ...["audit", "--domain=bool", "--budget=60", "--jobs=1", "--no-missed", "--json", "--", "sh"],
    write(
      `${name}.sh`,
      `while read -r line; do case "$line" in "(^ x x)") ${body};; esac; echo "$line"; done`,
    ),
  ];

  it("takes a crash for one, though it says within, and its child keeps the pipes open", () => {
    const args = script("forking", "sleep 600 & echo 'no index within bounds' >&2; exit 3");
    const { failed } = JSON.parse(run(args).stdout);
    assert.deepEqual(failed.map(({ pattern, reason }) => [pattern, reason]), [
      ["(crashes (^ ?x ?x))", "it ended with exit code 3: no index within bounds"],
    ]);
  });

  it("leaves no hung optimizer behind a script, even when Enumo is killed", async () => {
    const pidFile = write("hung.pid", "");
    const args = script("hanging", `sleep 600 & echo $! > '${pidFile}'; wait`);
    const enumo = spawn(Deno.execPath(), [
      "run",
      "-A",
      `${ROOT}cli.ts`,
      ...withOptions(args, "--patience=600"),
    ], { stdio: "ignore", cwd: path(".") });
    while (read("hung.pid") === "" && enumo.exitCode === null) await setTimeout(50);
    assert.match(read("hung.pid"), /^\d+/);
    enumo.kill("SIGKILL");
    await once(enumo, "close");
    const isAlive = () => {
      try {
        return !/\) Z/.test(Deno.readTextFileSync(`/proc/${read("hung.pid").trim()}/stat`));
      } catch {
        return false;
      }
    };
    for (let waits = 0; waits < 100 && isAlive(); waits++) await setTimeout(100);
    assert.equal(isAlive(), false);
  });

  it("traces a crash, a hang and a bad answer to their terms, and goes on", () => {
    const body = String.raw`
      if (/^\(& (\w) \1\)$/.test(line)) Deno.exit(7);
      if (/^\(\^ (\w) \1\)$/.test(line)) while (true);
      console.log(/^\(\| (\w) \1\)$/.test(line) ? "(frob a)" : line);`;
    const { failed } = JSON.parse(run(withOptions(program("failing", body), "--json")).stdout);
    const reasons = Object.fromEntries(failed.map(({ term, reason }) => [term[1], reason]));
    assert.match(reasons["&"], /exit code 7/);
    assert.match(reasons["^"], /no answer within 1 s/);
    assert.match(reasons["|"], /cannot be read: .*frob/);
  });

  it("says why a program cannot be audited", () => {
    assert.match(refused("audit", "--domain=bool", "--", "./absent"), /no such program/);
    for (
      const [name, body, message] of [
        ["buffered", String.raw`kept.push(line + "\n")`, /has to flush/],
        ["endless", `print("a".repeat(50000))`, /line without end|no end of line/],
        ["garbled", `console.log("(((")`, /cannot be read/],
        ["idle", `console.log("")`, /declined/],
      ]
    ) assert.match(refused(...program(name, body)), message);
  });
});
