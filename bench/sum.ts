/** Saturates a sum of N leaves under commutativity and associativity. Usage: sum.ts N */

import { timings } from "../cli/output/deliver.ts";
import { halide, Ruleset, Scheduler, type Term, Workload } from "../mod.ts";

let sum: Term = "x0";
for (let i = 1; i < Number(Deno.args[0]); i++) sum = ["+", `x${i}`, sum];
const rules = Ruleset.of(
  halide,
  "(+ ?a ?b) ==> (+ ?b ?a)",
  "(+ ?a (+ ?b ?c)) ==> (+ (+ ?a ?b) ?c)",
);
const unlimited = Scheduler.simple({ iterations: Infinity, nodes: Infinity, matches: Infinity });
const { nodeCount, classCount } = Workload.from([sum]).toEGraph(halide).eqsat(rules, unlimited);
console.log(JSON.stringify({ nodes: nodeCount, classes: classCount, timings: timings() }));
