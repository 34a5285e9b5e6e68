/**
 * Every merge that egglog makes comes from something that `verify` proved or listed. So once the
 * lines that it lists are taken out of a program, egglog merges no two terms of different value.
 */

import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { parseTerms } from "../../engine/language/terms/syntax.ts";
import { verify } from "../../engine/internal.ts";
import { int, Names, Source } from "../../mod.ts";
import { workspace } from "../support/cli.ts";
import { runEgglog } from "./egglog.ts";
import { CONSTRUCTORS, FILES, NAMES, programs } from "./programs.ts";

const COUNT = Number(Deno.env.get("PROGRAMS") ?? 200);
const SEED = Number(Deno.env.get("SEED") ?? 1);

const MEANINGS = {
  Neg: (a) => -a,
  Add: (a, b) => a + b,
  Sub: (a, b) => a - b,
  Mul: (a, b) => a * b,
  Max: (a, b) => a > b ? a : b,
};

/** Undefined for a term that egglog could not print, as when a part of it was deleted. */
function valueOf(term) {
  const [head, ...args] = term;
  if (head === "Num") return BigInt(args[0]);
  if (head === "Var") return { x: 7n, y: -5n }[args[0]];
  if (typeof term === "string" || !MEANINGS[head]) return undefined;
  const values = args.map(valueOf);
  return values.includes(undefined) ? undefined : MEANINGS[head](...values);
}

/** Runs each program. A merge is an e-node that is not the one that stands for its class. */
function mergesOf(all) {
  const prints = CONSTRUCTORS.map((name) => `(print-function ${name} 100000)`);
  return runEgglog(all.map((lines) => [...lines, ...prints])).map((outputs) => {
    const rows = outputs.slice(-prints.length).flatMap((table) => table[0].split("\n"))
      .filter((row) => row.includes(" -> ")).map((row) => row.trim().split(" -> "));
    const merges = rows.filter(([node, representative]) => node !== representative);
    const wrong = merges.filter((sides) => {
      const [a, b] = sides.map((side) => valueOf(parseTerms(side)[0]));
      return a !== undefined && b !== undefined && a !== b;
    });
    return { merges, wrong };
  });
}

it("egglog merges different values only by lines that verify lists", async (t) => {
  const { directory, write } = workspace();
  for (const [name, text] of Object.entries(FILES)) write(name, text);
  const drawn = [...await fc.sample(programs, { seed: SEED, numRuns: COUNT })].map((lines) =>
    lines.map((line) => line.replace("DIRECTORY", directory))
  );
  // A drawn rule may have a variable that nothing binds. Only what egglog accepts is kept.
  const accepted = runEgglog(drawn.map((lines) => lines.slice(0, -1)));
  const refused = drawn.flatMap((lines, i) => lines.filter((_, k) => accepted[i][k]?.error));
  assert.deepEqual(
    refused.filter((line) => /^\((function|relation|include|input) /.test(line)),
    [],
  );
  const whole = drawn.map((lines, i) => lines.filter((_, k) => !accepted[i][k]?.error));

  const sources = whole.map((lines, i) => new Source(lines.join("\n"), `${i}.egg`));
  const names = new Names(int).read(new Source(NAMES));
  const { rules, unjudged } = await verify(int, sources, { names, jobs: 1 });
  const unproved = rules.filter(({ verdict }) => verdict.status !== "valid");
  const listed = new Set([...unproved, ...unjudged].map(({ file, line }) => `${file}:${line}`));
  const passing = whole.map((lines, i) => lines.filter((_, k) => !listed.has(`${i}.egg:${k + 1}`)));

  const [before, after] = [mergesOf(whole), mergesOf(passing)];
  const counts = {
    programs: COUNT,
    proved: rules.length - unproved.length,
    unproved: unproved.length,
    notJudged: unjudged.length,
    wrongAsDrawn: before.filter(({ wrong }) => wrong.length > 0).length,
    wrongWithoutListedLines: after.filter(({ wrong }) => wrong.length > 0).length,
    mergesWithoutListedLines: after.flatMap(({ merges }) => merges).length,
  };
  t.diagnostic(JSON.stringify(counts));
  for (const [i, { wrong }] of after.entries()) {
    assert.deepEqual(wrong.slice(0, 1), [], passing[i].join("\n"));
  }
  // A reader that listed every line, or programs that never merged, would get this far too.
  assert.ok(counts.wrongAsDrawn > COUNT / 4 && counts.mergesWithoutListedLines > COUNT);
});
