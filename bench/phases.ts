/** One row of the paper's comparison of schedules. Usage: phases.ts "compress A" "eqsat E" "compress R" */

import { timings } from "../cli/shared/output.ts";
import { trustedRules } from "../engine/trusted.ts";
import { Scheduler, trig } from "../mod.ts";
import { isTrigonometric, PAPER_WORKLOADS } from "../recipes/trig.ts";

const { rules, exploratory, limits, isAllowed } = trustedRules(trig);
const RULES = { A: rules.filter(isAllowed), E: exploratory, R: rules.union(exploratory) };

const graphs = [PAPER_WORKLOADS.sums.toEGraph(trig)];
for (const phase of Deno.args) {
  const [operator, name] = phase.split(" ") as [string, keyof typeof RULES];
  const scheduler = operator === "eqsat" ? Scheduler.simple(limits) : Scheduler.compress(limits);
  graphs.push(graphs.at(-1)!.eqsat(RULES[name], scheduler));
}
const candidates = graphs[0].candidatesByDiff(graphs.at(-1)!, { pairs: "simplest" });
const found = await candidates.filter(isTrigonometric).minimize(RULES.A, limits);
console.log(JSON.stringify({ size: found.size, timings: timings() }));
