/** Reruns the paper's tables, ours beside its. Usage: paper.ts [--data DIR] [--only SECTION,…] */

import { ROOT } from "../scripts/common.ts";
import {
  ALL_CORES,
  arithmetic,
  cpu,
  data,
  derive,
  enumo,
  heading,
  measure,
  type Result,
  row,
  scratch,
  sections,
  synth,
} from "./common.ts";

const baseline = (name: string) => data(`baselines/${name}.rules`);
const made = (result: Result) => `${result.size} (${cpu(result)})`;

/** Derivability as `lhs`, then `lhs-rhs`. */
function both(domain: string, rules: string, target: string): string {
  return ["lhs", "lhs-rhs"].map((mode) => {
    const { derived, total } = derive(
      domain,
      [rules, ...arithmetic(domain)],
      target,
      `--mode=${mode}`,
      ALL_CORES,
    );
    return `${derived}/${total}`;
  }).join(", ");
}

function comparison(title: string, rows: [string, string, string, string, string, string][]): void {
  heading(
    title,
    "Recipe",
    "Rules (CPU s)",
    "Paper",
    "Ours → theirs",
    "Paper",
    "Theirs → ours",
    "Paper",
  );
  for (const [domain, recipe, name, size, forward, backward] of rows) {
    const ours = synth(domain, recipe);
    const [there, back] = [
      both(domain, ours.file, baseline(name)),
      both(domain, baseline(name), ours.file),
    ];
    row(`${domain} ${recipe}`, made(ours), size, there, forward, back, backward);
  }
}

const oopsla = () =>
  comparison("Against Ruler (table:oopsla)", [
    ["bool", "paper", "bool", "64 (0.35)", "100 %, 100 %", "87.5 %, 96.9 %"],
    ["bv4", "a5", "bv4", "180 (7.13)", "100 %, 100 %", "38.3 %, 41.1 %"],
    ["bv32", "paper", "bv32", "120 (48.78)", "100 %, 100 %", "58.3 %, 60.0 %"],
    ["rational", "paper", "rational", "123 (6.34)", "97.3 %, 100 %", "52.0 %, 58.5 %"],
  ]);

const herbie = () =>
  comparison("Against Herbie (table:herbie)", [
    ["exponential", "paper", "herbie-exp", "40 (3.58)", "39.0 %, 43.9 %", "100 %, 100 %"],
    ["rational", "guarded", "herbie-rational", "129 (276.16)", "70.1 %, 73.6 %", "none"],
    ["trig", "paper", "herbie-trig", "56 (631.94)", "33.3 %, 35.6 %", "46.4 %, 46.4 %"],
  ]);

function schedules(): void {
  heading("Schedules for fast-forwarding (table:ff-cmp)", "Phases", "Rules (CPU s)", "Paper");
  for (
    const [phases, theirs] of [
      ["eqsat R, eqsat R, eqsat R", "time-out"],
      ["eqsat A, eqsat E, eqsat R", "time-out"],
      ["compress R, compress R, compress R", "0 (18.66)"],
      ["compress A, compress E, compress R", "0 (9.42)"],
      ["compress A, eqsat E, compress R", "4 (175.78)"],
    ]
  ) row(phases, made(measure("bench/phases.ts", phases.split(", "))), theirs);
}

function widths(): void {
  heading(
    "Porting bv4 rules (table:bv)",
    "Domain",
    "Generated (CPU s)",
    "Paper",
    "Valid bv4 rules (CPU s)",
    "Paper",
    "Ported → generated",
    "Paper",
  );
  for (
    const [domain, generated, valid, derived] of [
      ["bv8", "230 (32.78)", "230 (3.19)", "100 %, 100 %"],
      ["bv16", "236 (85.50)", "224 (8.36)", "97 %, 97 %"],
      ["bv32", "232 (191.74)", "224 (10.81)", "98 %, 99 %"],
      ["bv64", "250 (43.70)", "220 (16.97)", "93 %, 93 %"],
      ["bv128", "190 (1784.14)", "210 (38.68)", "90 %, 91 %"],
    ]
  ) {
    const direct = synth(domain, "a5");
    const ported = enumo(
      ["port", "--from=bv4", `--to=${domain}`, synth("bv4", "a5").file],
      "ported.json",
    );
    row(
      domain,
      made(direct),
      generated,
      made(ported),
      valid,
      both(domain, scratch("ported.json"), direct.file),
      derived,
    );
  }
}

function halide(): void {
  heading("The Halide study", "Recipe", "Rules (CPU s)", "Paper", "Ours → Halide", "Paper");
  for (
    const [recipe, size, derived] of [["a5", "480 (15.7)", "45.1 % (lhs-rhs)"], [
      "paper",
      "840 (49.2)",
      "84.0 %, 90.9 %",
    ]]
  ) {
    const ours = synth("halide", recipe);
    row(recipe, made(ours), size, both("halide", ours.file, baseline("halide")), derived);
  }
}

const TARGETS = { halide: "halide", exponential: "herbie-exp", trig: "herbie-trig" };

function llm(): void {
  heading(
    "LLM-1, from the recorded candidates (table:llm1)",
    "Domain",
    "Rules (CPU s)",
    "Invalid",
    "Unknown",
    "→ baseline",
    "Paper (lhs-rhs)",
  );
  const paper: Record<string, string> = { halide: "93.5 %", exponential: "52.4 %", trig: "13.3 %" };
  for (const [domain, target] of Object.entries(TARGETS)) {
    const priors = arithmetic(domain).map((file) => `--prior=${file}`);
    const candidates = data(`llm/${domain}-candidates.rules`);
    for (const flags of [["--quick"], []]) {
      const ours = enumo(
        ["minimize", "--domain", domain, "--skip-malformed", ...flags, ...priors, candidates],
        "llm.json",
      );
      row(
        [domain, ...flags].join(" "),
        made(ours),
        ours.invalid,
        ours.unknown,
        both(domain, scratch("llm.json"), baseline(target)),
        paper[domain],
      );
    }
  }
}

function full(): void {
  heading("The full recipes", "Domain", "Rules (CPU s)", "→ baseline", "→ textbook", "→ unseen");
  for (const [domain, target] of Object.entries(TARGETS)) {
    const ours = synth(domain, "full");
    const identities = ["textbook", "unseen"].map((set) => `${ROOT}bench/${set}/${domain}.rules`);
    const targets = [baseline(target), ...identities];
    row(domain, made(ours), ...targets.map((file) => both(domain, ours.file, file)));
  }
}

function reference(): void {
  heading("The reference's own rules", "Rules", "Target", "Our derive", "Its derive");
  for (
    const [domain, from, to, theirs] of [
      ["bool", "reference/bool", "baselines/bool", "51, 51"],
      ["bv4", "reference/bv4", "baselines/bv4", "84, 84"],
      ["bv32", "reference/bv32", "baselines/bv32", "78, 78"],
      ["rational", "reference/rational", "baselines/rational", "110, 113"],
      ["exponential", "reference/exponential", "baselines/herbie-exp", "33, 40"],
      ["trig", "reference/trig", "baselines/herbie-trig", "15, 16"],
      ["halide", "reference/halide", "baselines/halide", "585, 657"],
      ["bool", "baselines/bool", "reference/bool", "57, 62"],
      ["bv4", "baselines/bv4", "reference/bv4", "71, 77"],
      ["bv32", "baselines/bv32", "reference/bv32", "70, 72"],
    ]
  ) row(from, to, both(domain, data(`${from}.rules`), data(`${to}.rules`)), theirs);
}

console.log(
  "Pairs are lhs, then lhs-rhs derivability. The paper's times are from its own machine.",
);
console.log(
  "Its end-to-end runs of Herbie, Megalibm and Szalinski need those tools, and are not rerun.",
);
await sections({ full, oopsla, herbie, schedules, widths, halide, llm, reference });
