import assert from "node:assert/strict";
import { it } from "node:test";
import { setTimeout } from "node:timers/promises";
import { bool, int, Ruleset, SavedRun, synthesize, Workload } from "../mod.ts";
import { RunFile } from "../engine/stages/journal.ts";
import { Stages } from "../engine/stages/stages.ts";
import { workspace } from "./support/cli.ts";

const { path } = workspace();
const [twice, either] = Ruleset.of(bool, "(& ?a ?a) ==> ?a", "(| ?a ?a) ==> ?a");
const chosen = (rule) => ({
  rule,
  fate: "chosen",
  verdict: { status: "valid", how: "exhaustive" },
});

/** A stage that chooses one rule, and notes how many rules it was given as its prior. */
const choosing = (stages, name, rule, more = {}) =>
  stages.run({ name, kind: "minimize", ...more }, (prior, { onOutcome }) => {
    onOutcome(chosen(rule));
    return Promise.resolve({ known: prior.size });
  });

it("a stage has the rules of the earlier ones as its prior, unless it names another", async () => {
  const stages = new Stages(bool);
  const notes = [
    await choosing(stages, "first", twice),
    await choosing(stages, "second", either),
    await choosing(stages, "alone", either, { prior: [] }),
  ].map(({ note }) => note.known);
  assert.deepEqual(notes, [0, 1, 0]);
});

it("a saved stage comes back with its rules and its note, and its work is not done again", async () => {
  const file = path("notes.db");
  {
    using journal = new RunFile(file, bool);
    await choosing(new Stages(bool, { journal, prior: [either] }), "first", twice);
  }
  using journal = new RunFile(file, bool, { ifExists: "resume" });
  const again = (options) =>
    new Stages(bool, { journal, ...options }).run({ name: "first", kind: "minimize" }, assert.fail);
  const { rules, note, resumed } = await again({ prior: [either] });
  assert.deepEqual([String(rules), note, resumed], [`${twice}\n`, { known: 1 }, true]);
  await assert.rejects(again({}), /cannot resume: stage 1, "first", has another workload, prior/);
});

it("a stage that the deadline cuts short keeps its rules, and is not finished", async () => {
  const stages = new Stages(bool, { timeout: 0.5 });
  await stages.inTime(() =>
    stages.run({ name: "slow", kind: "minimize" }, async (_, { onOutcome }) => {
      onOutcome(chosen(twice));
      await setTimeout(600);
    })
  );
  const { rules, stages: finished, outcomes, partial } = stages.finish(stages.rules);
  assert.deepEqual([rules.size, finished.length, outcomes.length, partial], [1, 0, 1, true]);
});

it("a recipe that forgets to await a stage is refused", async () => {
  let forgotten;
  const recipe = (run) => {
    forgotten = run.infer("small", Workload.of("a (& a a)"));
    return Promise.resolve();
  };
  await assert.rejects(synthesize(bool, recipe), /returned during "small"/);
  await forgotten;
});

it("a run file tells a bounded rule from a tested one", async () => {
  const file = path("bounded.db");
  const tested = { status: "unknown", why: "", tested: true };
  {
    using journal = new RunFile(file, bool);
    const stages = new Stages(bool, { journal });
    await stages.run({ name: "unproved", kind: "minimize" }, (_, { onOutcome }) => {
      onOutcome({ ...chosen(twice), verdict: { ...tested, bounded: 3 } });
      onOutcome({ ...chosen(either), verdict: tested });
      return Promise.resolve();
    });
    stages.finish(stages.rules);
  }
  using saved = new SavedRun(file);
  const { rows } = saved.query("SELECT how FROM rules ORDER BY id");
  assert.deepEqual([...rows], [["bounded"], ["tested"]]);
});

it("a saved rule comes back with the marks of its variables", async () => {
  const file = path("marks.db");
  const rules = Ruleset.of(
    int,
    "(+ ?c:const ?x:nonconst) ==> (+ ?x ?c)",
    "(== ?c:const:Int ?x:nonconst) ==> (== ?x ?c)",
    "(== ?x:nonconst:Bool ?y) ==> (== ?y ?x)",
  );
  const run = async (ifExists) => {
    using journal = new RunFile(file, int, { ifExists });
    return await new Stages(int, { journal }).run(
      { name: "all", kind: "minimize" },
      (_, options) => {
        for (const rule of rules) options.onOutcome(chosen(rule));
        return Promise.resolve();
      },
    );
  };
  await run("refuse");
  const stage = await run("resume");
  assert.deepEqual([stage.resumed, String(stage.rules)], [true, String(rules)]);
});
