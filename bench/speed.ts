/** Times Enumo. Usage: speed.ts [--data DIR] [--only SECTION,…] [--runs N] */

import { existsSync } from "node:fs";
import { ROOT, run } from "../scripts/common.ts";
import { iterMetric, Metric, Workload } from "../mod.ts";
import {
  arithmetic,
  cpu,
  data,
  derive,
  enumo,
  heading,
  linesOf,
  measure,
  measureOnce,
  programs,
  type Result,
  row,
  RUNS,
  scratch,
  sections,
  synth,
  written,
} from "./common.ts";
import { timeKernels } from "./kernels.ts";
import { compareEgg, comparePeers } from "./peer.ts";
import { compareScript } from "./script.ts";

const RELEASE = "9a1b097";
const PHASES = ["match", "apply", "rebuild", "samples", "solver"];
const times = (ratio: number) => `${ratio.toFixed(2)}×`;

const cli = (...args: string[]) => [...args, "--json", "--quiet", "--jobs=1"];

/** A command by the release and by this checkout in turns, so that both meet the same machine. */
function inTurns(args: string[]): Result[] {
  const root = scratch("release");
  if (!existsSync(root)) {
    Deno.mkdirSync(root);
    run("git", ["-C", ROOT, "archive", "--output", `${root}.tar`, RELEASE]);
    run("tar", ["-xf", `${root}.tar`, "-C", root]);
  }
  const turns = Array.from({ length: RUNS }, () => [
    measureOnce("cli.ts", cli(...args), root),
    measureOnce("cli.ts", cli(...args)),
  ]);
  return [0, 1].map((i) =>
    turns.map((turn) => turn[i]).sort((a, b) => a.timings.cpuSeconds - b.timings.cpuSeconds)[0]
  );
}

function release(): void {
  const columns = ["Work", "Release", "Now", "Speed-up", "Peak MB", "Results"];
  heading(`Beside release ${RELEASE} (CPU s)`, ...columns, ...PHASES);
  const compare = (name: string, ...args: string[]) => {
    const both = inTurns(args);
    const [before, now] = both.map(({ timings }) => timings);
    row(
      name,
      ...both.map(cpu),
      times(before.cpuSeconds / now.cpuSeconds),
      `${before.peakMegabytes}, ${now.peakMegabytes}`,
      both.map(({ cost, derived, size, valid }) => cost?.after ?? derived ?? size ?? valid).join(
        ", ",
      ),
      ...PHASES.map((phase) => (now.phases[phase] ?? 0).toFixed(1)),
    );
    return both;
  };
  const [rules] = compare("synth i32", "synth", "--domain=i32");
  const prior = written("i32.json", [JSON.stringify(rules)]);
  compare("learn", "learn", "--domain=i32", `--rules=${prior}`, `--terms=${programs()}`);
  compare("synth wasm", "synth", "--domain=wasm");
  compare("halide paper", "synth", "--domain=halide", "--recipe=paper");
  compare("rational paper", "synth", "--domain=rational", "--recipe=paper");
  compare("synth sql", "synth", "--domain=sql");
  compare("verify halide", "verify", "--domain=int", data("field/halide.rules"));
  const candidates = data("llm/halide-candidates.rules");
  compare("minimize", "minimize", "--domain=halide", "--skip-malformed", candidates);
  const exponential = [data("reference/exponential.rules"), ...arithmetic("exponential")];
  compare(
    "derive herbie-exp",
    "derive",
    "--domain=exponential",
    `--target=${data("baselines/herbie-exp.rules")}`,
    ...exponential.map((file) => `--rules=${file}`),
  );
}

function generalize(): void {
  heading(`generalize, beside release ${RELEASE} (CPU s)`, "Examples", "Median", "Worst");
  for (const [domain, project] of [["i32", "instcombine"], ["int", "halide"]]) {
    const results = linesOf(data(`field/${project}-examples.jsonl`)).map((line) => {
      const file = written("example.rules", [JSON.parse(line).example]);
      return inTurns(["generalize", `--domain=${domain}`, file]);
    });
    const sorted = [0, 1].map((i) =>
      results.map((both) => both[i].timings.cpuSeconds).sort((a, b) => a - b)
    );
    const at = (place: number) => sorted.map((seconds) => seconds.at(place)!.toFixed(1)).join(", ");
    row(project, at(results.length >> 1), at(-1));
  }
}

function loops(): void {
  heading("verify --loops", "1,000 rules: CPU s", "10,000: CPU s", "Time");
  const [small, large] = [1000, 10_000].map((count) => {
    const rules = Array.from(
      { length: count },
      (_, k) => `(max (min ?a ${k}) ${k + 1}) ==> ${k + 1}`,
    );
    return enumo(["verify", "--domain=int", "--loops", written("loops.rules", rules)]);
  });
  row(cpu(small), cpu(large), times(large.timings.cpuSeconds / small.timings.cpuSeconds));
}

function memory(): void {
  heading("100,000 rules", "Command", "CPU s", "Peak MB");
  // Sample inputs refute the false ones, so that the time is not a prover's.
  const [mixed, wrong] = [ruleFile(100_000, (k) => k % 100), ruleFile(100_000, () => 1)];
  for (
    const [name, command, file] of [
      ["convert", "convert", mixed],
      ["verify, all false", "verify", wrong],
      ["verify, 1,000 true", "verify", mixed],
    ]
  ) {
    const flags = ["--domain=halide", "--jobs=1", `--out=${scratch("out")}`];
    const result = measure("bench/peak.ts", [command, file, ...flags]);
    row(name, cpu(result), result.timings.peakMegabytes);
  }
}

function budgets(): void {
  heading("Ten times the budget", "Work", "Rules", "CPU s", "Peak MB");
  for (
    const flags of [
      "--budget=320",
      "--budget=3200",
      "--budget=320 --conditions=3",
      "--budget=3200 --conditions=3",
    ]
  ) {
    const result = enumo(["synth", "--domain=bv4", ...flags.split(" ")]);
    row(`bv4 ${flags}`, result.size, cpu(result), result.timings.peakMegabytes);
  }
}

const fromReference = (domain: string, target: string, ...more: string[]) =>
  derive(
    domain,
    [data(`reference/${domain}.rules`), ...arithmetic(domain)],
    data(`baselines/${target}.rules`),
    ...more,
  );
const verify = (file: string, ...more: string[]) =>
  enumo(["verify", "--domain=halide", file, ...more]);

const tenthOfPrograms = () =>
  written("tenth.rules", linesOf(programs()).filter((_, i) => i % 10 === 0));

/** Even with one job, Z3 and the garbage collector have threads, so this needs Linux's `taskset`. */
function onCores(count: number, work: (jobs: string) => Result): number {
  const pin = (cores: number) => run("taskset", ["-pc", `0-${cores - 1}`, String(Deno.pid)]);
  const all = navigator.hardwareConcurrency;
  pin(count);
  const { seconds } = work(`--jobs=${count}`).timings;
  pin(all);
  return seconds;
}

function threads(): void {
  heading("Two cores", "Work", "Wall s, one", "Wall s, two", "Speed-up");
  const compare = (name: string, work: (jobs: string) => Result) => {
    const [one, two] = [onCores(1, work), onCores(2, work)];
    row(name, one.toFixed(1), two.toFixed(1), times(one / two));
  };
  compare("derive halide", (jobs) => fromReference("halide", "halide", jobs));
  compare("verify halide", (jobs) => verify(data("baselines/halide.rules"), jobs));
  compare("synth i32", (jobs) => enumo(["synth", "--domain=i32", jobs], "i32.json"));
  const flags = ["--domain=i32", `--rules=${scratch("i32.json")}`, `--terms=${programs()}`];
  for (const command of ["simplify", "learn"]) {
    compare(command, (jobs) => enumo([command, ...flags, jobs]));
  }
  const many = ruleFile(5000);
  compare("verify 5,000 rules", (jobs) => verify(many, jobs));
}

/** Rules that differ in a constant. The `k`th is false unless its `error` is 0. */
function ruleFile(count: number, error: (k: number) => number = () => 0): string {
  const rules = Array.from(
    { length: count },
    (_, k) => `(min (+ ?a ${k}) (+ ?b ${k})) ==> (+ (min ?a ?b) ${k + error(k)})\n`,
  );
  const file = scratch(`${crypto.randomUUID()}.rules`);
  Deno.writeTextFileSync(file, rules.join(""));
  return file;
}

function scaling(): void {
  heading("Ten times the input", "Work", "CPU s", "Ten times: CPU s", "Time", "Memory");
  const compare = (name: string, small: Result, large: Result) => {
    const ratio = (field: "cpuSeconds" | "peakMegabytes") =>
      times(large.timings[field] / small.timings[field]);
    row(name, cpu(small), cpu(large), ratio("cpuSeconds"), ratio("peakMegabytes"));
  };
  const grammar = Workload.of("a b c 0 1 (OP E E)").plug("OP", "+ - min max");
  const terms = iterMetric(grammar, "E", Metric.Atoms, 7).force();
  const infer = (count: number) => {
    Workload.from(
      terms.filter((_, i) => i % Math.floor(terms.length / count) === 0).slice(0, count),
    ).toFile(scratch("terms.txt"));
    return enumo(["synth", "--domain=halide", "--workload", scratch("terms.txt")]);
  };
  compare("synth from 10,000 terms", infer(10_000), infer(100_000));
  const rules = `--rules=${synth("i32", "explore").file}`;
  const learn = (terms: string) => enumo(["learn", "--domain=i32", rules, `--terms=${terms}`]);
  compare("learn from a tenth of the programs", learn(tenthOfPrograms()), learn(programs()));
  compare("verify 500 rules", verify(ruleFile(500)), verify(ruleFile(5000)));
}

function saving(): void {
  heading(
    "Saving a run (wall s)",
    "Recipe",
    "Plain",
    "With --db",
    "Of which saving",
    "File MB",
  );
  for (
    const [domain, recipe] of [["trig", "paper"], ["trig", "full"], ["halide", "paper"], [
      "halide",
      "full",
    ]]
  ) {
    const time = (...more: string[]) =>
      enumo(["synth", "--domain", domain, "--recipe", recipe, ...more]).timings;
    const [plain, saved] = [time(), time("--db", scratch("run.db"), "--force")];
    const share = `${(100 * saved.phases.save / (saved.seconds - saved.phases.save)).toFixed(0)} %`;
    const size = (Deno.statSync(scratch("run.db")).size / 1e6).toFixed(1);
    row(`${domain} ${recipe}`, plain.seconds.toFixed(1), saved.seconds.toFixed(1), share, size);
  }
}

function onDisk(): void {
  heading("An e-graph on disk", "E-nodes", "E-classes", "CPU s", "Peak MB");
  const result = measure("bench/large.ts", [scratch("")]);
  row(result.nodes, result.classes, cpu(result), result.timings.peakMegabytes);
}

await sections({
  kernels: timeKernels,
  release,
  generalize,
  loops,
  memory,
  budgets,
  threads,
  scaling,
  saving,
  disk: onDisk,
  script: compareScript,
  peer: comparePeers,
  egg: compareEgg,
});
