/** Grows an e-graph past five million e-nodes, on disk. Usage: large.ts DIRECTORY */

import { timings } from "../cli/output/deliver.ts";
import { useScratchDirectory } from "../engine/internal.ts";
import { halide, Ruleset, Scheduler, Workload } from "../mod.ts";

useScratchDirectory(Deno.args[0]);
// Multiplying out a product of sums makes new terms without end, and merges some of them.
const rules = Ruleset.of(
  halide,
  "(* ?a (+ ?b ?c)) ==> (+ (* ?a ?b) (* ?a ?c))",
  "(* ?a ?b) ==> (* ?b ?a)",
  "(+ ?a ?b) ==> (+ ?b ?a)",
  "(+ ?a (+ ?b ?c)) ==> (+ (+ ?a ?b) ?c)",
);
const variables = Workload.from(Array.from({ length: 6 }, (_, i) => `x${i}`));
const products = Workload.of("(* (+ V V) (* (+ V V) (+ V V)))").plug("V", variables);
const scheduler = Scheduler.simple({ iterations: Infinity, nodes: 5_000_000, matches: Infinity });
const grown = products.toEGraph(halide).eqsat(
  rules,
  scheduler,
);
console.log(
  JSON.stringify({ nodes: grown.nodeCount, classes: grown.classCount, timings: timings() }),
);
