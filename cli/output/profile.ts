/** `--profile`: the slowest rules and statements. */

import { onStatement, phaseTimes } from "../../engine/internal.ts";
import { printError } from "./terminal.ts";

interface Cost {
  seconds: number;
  runs: number;
  plan?: string[];
}

const SHOWN = 10;
let costs: { rules: Map<string, Cost>; statements: Map<string, Cost> } | undefined;

function charge(costs: Map<string, Cost>, key: string, seconds: number): Cost {
  const cost = costs.getOrInsertComputed(key, () => ({ seconds: 0, runs: 0 }));
  cost.seconds += seconds;
  cost.runs++;
  return cost;
}

export function startProfile(): void {
  costs = { rules: new Map(), statements: new Map() };
  const { rules, statements } = costs;
  onStatement(({ sql, rule, seconds, plan }) => {
    if (rule) charge(rules, rule, seconds);
    charge(statements, sql, seconds).plan ??= plan();
  });
}

export function printProfile(): void {
  if (!costs) return;
  const slowest = (of: Map<string, Cost>) =>
    [...of].sort(([, a], [, b]) => b.seconds - a.seconds).slice(0, SHOWN)
      .flatMap(([text, { seconds, runs, plan = [] }]) => [
        `${seconds.toFixed(3).padStart(9)} s ${String(runs).padStart(8)} runs  ` +
        text.trim().replace(/\s+/g, " ").replace(/(\([?,]+\),){2,}/, "$1…"),
        ...plan.map((step) => `${" ".repeat(29)}${step}`),
      ]);
  const lines = [
    "Time by phase:",
    ...Object.entries(phaseTimes()).map(([phase, s]) => `${s.toFixed(3).padStart(9)} s  ${phase}`),
    "Slowest rules:",
    ...slowest(costs.rules),
    "Slowest statements, with their query plans:",
    ...slowest(costs.statements),
  ];
  printError(`${lines.join("\n")}\n`);
}
