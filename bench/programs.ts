/**
 * Measures rules on expressions from real programs, and generalization on examples of shipped rules.
 * Usage: programs.ts [--data DIR] [--only SECTION,…]
 */

import { loadDomain, readRules, Ruleset, Source } from "../mod.ts";
import {
  cpu,
  data,
  enumo,
  heading,
  linesOf,
  PROGRAMS,
  programs,
  row,
  scratch,
  sections,
  synth,
  written,
} from "./common.ts";

const atomsIn = (text: string) => text.split("#")[0].match(/[^\s()]+/g)!.length;
const percent = (part: number, whole: number) => `${Math.round(100 * part / whole)} %`;

/** For each line `term ==> result` of a file: the atoms of the term, of the result, and of ours. */
function sizes(domain: string, file: string, rules: string[], scheduler: string): number[][] {
  const { results } = enumo([
    "simplify",
    `--domain=${domain}`,
    `--scheduler=${scheduler}`,
    `--terms=${file}`,
    ...rules.map((path) => `--rules=${path}`),
  ]);
  return linesOf(file).map((line, i) => [...line.split("==>").map(atomsIn), results[i].atoms]);
}

/** The atoms saved as a share of LLVM's, and the share of the terms that it shrinks on which we end larger. */
function gainAndMisses(rows: number[][]): string[] {
  const saved = (column: number) => rows.reduce((sum, sizes) => sum + sizes[0] - sizes[column], 0);
  const shrunk = rows.filter(([given, theirs]) => theirs < given);
  const missed = shrunk.filter(([, theirs, ours]) => ours > theirs);
  return [percent(saved(2), saved(1)), percent(missed.length, shrunk.length)];
}

/** Prints a row for each program, and one for all. */
function score(
  name: string,
  scheduler: string,
  rulesFor: (program: string) => string[],
  scored = PROGRAMS,
): void {
  const all = scored.flatMap((program) => {
    const rows = sizes("i32", programs([program]), rulesFor(program), scheduler);
    row(`${name}: ${program}`, ...gainAndMisses(rows));
    return rows;
  });
  if (scored.length > 1) row(`${name}: all`, ...gainAndMisses(all));
}

function learnt(domain: string, terms: string, ...more: string[]): string {
  const result = enumo(["learn", `--domain=${domain}`, `--terms=${terms}`, ...more], "learnt.json");
  row(`(learnt ${result.size} rules in ${cpu(result)} s and ${result.timings.peakMegabytes} MB)`);
  return scratch("learnt.json");
}

const others = (program: string) => programs(PROGRAMS.filter((other) => other !== program));
const defaults = () => synth("i32", "explore").file;
/** The one program that no heuristic was tuned on. */
const UNSEEN = ["stb"];
const COLUMNS = ["Rules", "Gain", "Misses"];

function explore(): void {
  heading("The default rules", ...COLUMNS);
  score("default", "egg", () => [defaults()]);
}

function learn(): void {
  heading("Learning", ...COLUMNS);
  const rules = learnt("i32", programs(), `--rules=${defaults()}`);
  score("learnt from all", "egg", () => [defaults(), rules]);
}

function unseen(): void {
  heading("Learning from the other programs", ...COLUMNS);
  score("with the default rules", "egg", (program) => [
    defaults(),
    learnt("i32", others(program), `--rules=${defaults()}`),
  ]);
}

function top(): void {
  heading("The first 30 entries that are learnt from the other programs", ...COLUMNS);
  score("with the default rules", "egg", (program) => [
    defaults(),
    learnt("i32", others(program), `--rules=${defaults()}`, "--top=30"),
  ], UNSEEN);
}

function greedy(): void {
  heading("Greedy rewriting", ...COLUMNS);
  const result = enumo(["synth", "--domain=i32", "--greedy"], "greedy.json");
  score(`${result.size} rules in ${cpu(result)} s`, "greedy", () => [scratch("greedy.json")]);
  for (const given of [[], [scratch("greedy.json")]]) {
    const flags = ["--greedy", ...given.map((file) => `--rules=${file}`)];
    const name = given.length > 0
      ? "those, and more learnt from the others"
      : "learnt from the others";
    score(
      name,
      "greedy",
      (program) => [...given, learnt("i32", others(program), ...flags)],
      UNSEEN,
    );
  }
}

function halide(): void {
  heading("Every second of Halide's tests", "Rules", "Others that stay larger", "Of");
  const lines = linesOf(data("field/halide-tests.rules"));
  const [seen, others] = [0, 1].map((half) =>
    written(`half${half}.rules`, lines.filter((_, i) => i % 2 === half))
  );
  const { file } = synth("int", "full");
  for (const rules of [[file], [file, learnt("int", seen, `--rules=${file}`)]]) {
    const rows = sizes("int", others, rules, "egg");
    const larger = rows.filter(([, theirs, ours]) => ours > theirs);
    row(rules.length > 1 ? "and the learnt ones" : "default", larger.length, rows.length);
  }
}

async function generalize(): Promise<void> {
  heading("generalize", "Examples", "Others rewritten", "Of", "Median s", "Worst s");
  for (const [name, project] of [["i32", "instcombine"], ["int", "halide"]]) {
    const { domain } = await loadDomain(name);
    const read = (text: string) => readRules(new Source(text), domain)[0].rule;
    const results = linesOf(data(`field/${project}-examples.jsonl`)).map((line) => {
      const { example, others } = JSON.parse(line) as { example: string; others: string[] };
      const args = ["generalize", `--domain=${name}`, written("example.rules", [example])];
      const { timings } = enumo(args, "general.json");
      const rules = Ruleset.fromFile(domain, scratch("general.json"));
      const rewritten = others.map(read).filter((other) =>
        rules.canDerive(other, { mode: "lhs", iterations: 1 })
      );
      return { rewritten: rewritten.length, total: others.length, seconds: timings.seconds };
    });
    for (const [half, label] of ["odd lines", "even lines"].entries()) {
      const some = results.filter((_, i) => i % 2 === half);
      const seconds = some.map((one) => one.seconds).sort((a, b) => a - b);
      const sum = (field: "rewritten" | "total") => some.reduce((n, one) => n + one[field], 0);
      const times = [seconds[seconds.length >> 1], seconds.at(-1)!].map((s) => s.toFixed(1));
      row(`${project}, ${label}`, sum("rewritten"), sum("total"), ...times);
    }
  }
}

await sections({ explore, learn, unseen, top, greedy, halide, generalize });
Deno.exit(0);
