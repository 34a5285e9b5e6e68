/** One row of the paper's comparison of schedules. Usage: phases.ts "compress A" "eqsat E" "compress R" */

import { timings } from "../cli/output/deliver.ts";
import { trustedRules } from "../engine/prove/trusted.ts";
import { Ruleset, Scheduler, trig } from "../mod.ts";
import { isTrigonometric, PAPER_WORKLOADS } from "../recipes/trig.ts";

const { rules, exploratory, limits, isAllowed } = trustedRules(trig);
const [known, E] = [new Ruleset(trig, rules), new Ruleset(trig, exploratory)];
const RULES = { A: known.filter(isAllowed), E, R: known.union(E) };

const graphs = [PAPER_WORKLOADS.sums.toEGraph(trig)];
for (const phase of Deno.args) {
  const [operator, name] = phase.split(" ") as [string, keyof typeof RULES];
  const scheduler = operator === "eqsat" ? Scheduler.simple(limits) : Scheduler.compress(limits);
  graphs.push(graphs.at(-1)!.eqsat(RULES[name], scheduler));
}
const candidates = graphs[0].candidatesByDiff(graphs.at(-1)!, { pairs: "simplest" });
const found = await candidates.filter(isTrigonometric).minimize(RULES.A, limits);
console.log(JSON.stringify({ size: found.size, timings: timings() }));
