/** Times Enumo beside the reference. Usage: speed.ts [--data DIR] [--only SECTION,…] [--runs N] */

import { run } from "../scripts/common.ts";
import { halide, iterMetric, Metric, Ruleset, Workload } from "../mod.ts";
import {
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
import { comparePeers } from "./peer.ts";

const PHASES = ["enumerate", "match", "apply", "rebuild", "fold", "extract", "samples", "solver"];
const COLUMNS = [
  "Work",
  "CPU s",
  "Wall s",
  "Peak MB",
  ...PHASES,
  "Reference s",
  "Speed-up",
  "Without solver",
];

/** The part of the reference's CPU seconds that went to Z3. */
const REFERENCE_SOLVER: Record<string, number> = {
  "bv4 paper": 63.4,
  "bv32 paper": 52.4,
  "rational paper": 2.4,
  "rational guarded": 19.9,
  "halide paper": 13.5,
};
const IN_MEAN = [...Object.keys(REFERENCE_SOLVER), "exponential paper"];

const reference: { calibration: number; synth: Record<string, number> } = JSON.parse(
  Deno.readTextFileSync(data("reference/times.json")),
);
// The least of several, since one slow calibration would flatter every ratio.
const calibration = Math.min(
  ...Array.from({ length: 5 }, () => Number(run("python3", [data("tools/calibrate.py")]))),
);
const scale = calibration / reference.calibration;
console.log(`Calibration: ${calibration} s here and ${reference.calibration} s for the reference,`);
console.log(`whose times are multiplied by ${scale.toFixed(2)}. That makes them estimates.`);

const times = (ratio: number) => `${ratio.toFixed(1)}×`;

/** Prints a row, and returns the speed-up. */
function report(name: string, result: Result, theirs?: number, theirSolver = 0): number {
  const { seconds, cpuSeconds, peakMegabytes, phases } = result.timings;
  const ours = [
    cpu(result),
    seconds.toFixed(1),
    peakMegabytes,
    ...PHASES.map((p) => (phases[p] ?? 0).toFixed(1)),
  ];
  const speedUp = scale * (theirs ?? NaN) / cpuSeconds;
  const withoutSolver = scale * (theirs! - theirSolver) / (cpuSeconds - (phases.solver ?? 0));
  row(
    name,
    ...ours,
    ...theirs ? [(scale * theirs).toFixed(1), times(speedUp), times(withoutSolver)] : ["", "", ""],
  );
  return speedUp;
}

function synthesis(): void {
  heading("Synthesis", ...COLUMNS);
  let product = 1;
  for (
    const name of [
      ...Object.keys(reference.synth),
      "cad paper",
      "trig full",
      "exponential full",
      "halide full",
    ]
  ) {
    const [domain, recipe] = name.split(" ");
    const speedUp = report(
      name,
      synth(domain, recipe),
      reference.synth[name],
      REFERENCE_SOLVER[name],
    );
    if (IN_MEAN.includes(name)) product *= speedUp;
  }
  const mean = product ** (1 / IN_MEAN.length);
  console.log(
    `\nGeometric mean of ${IN_MEAN.join(", ")}: ${times(mean)} (${times(mean / scale)} unscaled).`,
  );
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

function checking(): void {
  heading("Deriving, saturating and verifying", ...COLUMNS);
  const singles = [["halide", "halide", 651], ["trig", "herbie-trig", 154], [
    "exponential",
    "herbie-exp",
    115,
  ]] as const;
  const [deriving] = singles.map(([domain, target, theirs]) => {
    const result = fromReference(domain, target);
    report(`derive ${target}: ${result.derived}/${result.total}`, result, theirs);
    return result;
  });
  const sum = measure("bench/sum.ts", ["11"]);
  report(`11-leaf sum: ${sum.nodes} e-nodes`, sum, 10);
  const verifying = verify(data("baselines/halide.rules"));
  report("verify halide", verifying);

  heading("Two threads", "Work", "Wall s, one", "Wall s, two", "Speed-up");
  const compare = (name: string, one: Result, two: Result) => {
    const [a, b] = [one.timings.seconds, two.timings.seconds];
    row(name, a.toFixed(1), b.toFixed(1), `${(a / b).toFixed(2)}×`);
  };
  compare("derive halide", deriving, fromReference("halide", "halide", "--jobs=2"));
  compare("verify halide", verifying, verify(data("baselines/halide.rules"), "--jobs=2"));
  const many = ruleFile(5000);
  compare("verify 5,000 rules", verify(many), verify(many, "--jobs=2"));
}

/** Different rules: the same few with other constants. */
function ruleFile(count: number): string {
  const rules = Array.from(
    { length: count },
    (_, k) => `(min (+ ?a ${k}) (+ ?b ${k})) ==> (+ (min ?a ?b) ${k})`,
  );
  Ruleset.of(halide, ...rules).toFile(scratch(`${count}.rules`));
  return scratch(`${count}.rules`);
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

await sections({ synthesis, checking, scaling, saving, disk: onDisk, peer: comparePeers });
