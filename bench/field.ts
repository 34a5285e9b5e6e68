/** Measures against the rules that real projects ship. Usage: field.ts [--data DIR] [--only SECTION,…] [--nodes N] */

import { validateAll } from "../engine/jobs/validate.ts";
import { explain, int, readRules, Rule, Ruleset, Source } from "../mod.ts";
import { ROOT } from "../scripts/common.ts";
import {
  ALL_CORES,
  cpu,
  data,
  derive,
  enumo,
  heading,
  type Result,
  row,
  scratch,
  sections,
  synth,
} from "./common.ts";

const field = (name: string) => data(`field/${name}.rules`);
const made = (result: Result) => [result.size, cpu(result), result.timings.peakMegabytes];

function derived(domain: string, rules: string, target: string, mode = "lhs-rhs"): string {
  const { derived, total } = derive(domain, [rules], target, `--mode=${mode}`, ALL_CORES);
  return `${derived} of ${total}`;
}

function verify(): void {
  heading("verify", "File", "Valid", "False", "Unknown", "CPU s");
  for (
    const [domain, name] of [
      ["int", "halide"],
      ["int", "halide-conditional"],
      ["i32", "cranelift"],
      ["real", "herbie"],
      ["real", "herbie-unsound"],
    ]
  ) {
    const result = enumo(["verify", `--domain=${domain}`, field(name)]);
    row(name, result.valid, result.invalid, result.unknown, cpu(result));
  }
}

function explore(): void {
  heading("explore", "Recipe", "Rules", "CPU s", "Peak MB", "Derives");
  const TARGETS = [
    ["i32", "explore", field("cranelift")],
    ["int", "explore", field("halide")],
    ["real", "explore", field("herbie")],
    ["real", "full", field("herbie")],
    ["bv32", "explore", data("baselines/bv32.rules")],
  ];
  for (const [domain, recipe, target] of TARGETS) {
    const result = synth(domain, recipe);
    row(`${domain} ${recipe}`, ...made(result), derived(domain, result.file, target));
  }
  const seven = enumo([
    "synth",
    "--domain=bv32",
    "--ops=~ - + -- * & | ^",
    "--consts=0 1 -1",
    "--atoms=7",
  ], "seven.json");
  row("bv32 --atoms 7", ...made(seven), "");
}

function conditions(): void {
  const result = synth("int", "full");
  heading(
    `int full: ${made(result).join(", ")} (rules, CPU s, peak MB)`,
    "Target",
    "lhs",
    "lhs-rhs",
  );
  const files = ["chompy-halide", "chompy-caviar", "halide-conditional", "halide-tests"].map(field);
  for (const file of [...files, `${ROOT}bench/textbook/queries.rules`]) {
    row(
      file.split("/").at(-1)!,
      ...["lhs", "lhs-rhs"].map((mode) => derived("int", result.file, file, mode)),
    );
  }
}

async function repair(): Promise<void> {
  heading("verify --repair", "Rules", "Repaired", "Of");
  const repairs = (domain: string, file: string) =>
    enumo(["verify", `--domain=${domain}`, "--repair", file]).rules;
  const count = (name: string, rules: Result["rules"]) =>
    row(name, rules.filter(({ repair }) => repair).length, rules.length);
  const lines = (name: string) => Deno.readTextFileSync(field(name)).split("\n");
  const file = scratch("broken.rules");
  Deno.writeTextFileSync(
    file,
    ["halide", "halide-conditional"].flatMap(lines).filter((line) => line.endsWith("; false")).join(
      "\n",
    ),
  );
  count("Halide's false rules", repairs("int", file));
  count("Herbie's unsound rules", repairs("real", field("herbie-unsound")));

  const originals = readRules(Source.read(field("halide-conditional")), int).map(({ rule }) =>
    rule
  );
  Deno.writeTextFileSync(
    file,
    originals.map(({ lhs, rhs, sorts }) => `${new Rule(lhs, rhs, undefined, sorts)}\n`).join(""),
  );
  const stripped = repairs("int", file);
  const implications = stripped.flatMap(({ line, repair }) => {
    const [theirs, ours] = [
      originals[line - 1].condition!,
      repair && [...Ruleset.of(int, repair)][0].condition,
    ];
    return ours ? [new Rule(["&&", theirs, ours], theirs)] : [];
  });
  const asWeak = [...stripped, ...await validateAll(int, implications)].filter(({ status }) =>
    status === "valid"
  );
  row("Halide's without their conditions: as weak, or weaker", asWeak.length, originals.length);
}

function chains(): void {
  heading("Chains for every tenth of Halide's rules", "Derived", "Median steps", "Most");
  const rules = Ruleset.fromFile(int, synth("int", "full").file);
  const lengths = readRules(Source.read(field("halide")), int).filter((_, i) => i % 10 === 0)
    .flatMap(({ rule }) => explain(rules, rule) ?? [])
    .map(({ steps }) => steps.length - 1).sort((a, b) => a - b);
  row(lengths.length, lengths[lengths.length >> 1], lengths.at(-1)!);
}

function egg(): void {
  heading("simplify --scheduler egg", "Terms", "Atoms", "Afterwards");
  const FILES = [
    ["trig", `${ROOT}bench/textbook/trig.terms`],
    ["trig", data("field/trig-random.terms")],
    ["exponential", data("field/exponential-random.terms")],
  ];
  for (const [domain, terms] of FILES) {
    enumo(["synth", `--domain=${domain}`, "--with-priors"], "alone.json");
    const result = enumo([
      "simplify",
      `--domain=${domain}`,
      `--rules=${scratch("alone.json")}`,
      "--scheduler=egg",
      `--terms=${terms}`,
    ]);
    row(terms.split("/").at(-1)!, result.inputAtoms, result.atoms);
  }
}

await sections({ verify, explore, conditions, repair, chains, egg });
Deno.exit(0);
