/** The options that several commands have in common. */

import { InvalidArgumentError, Option } from "@commander-js/extra-typings";
import { deadlineIn, FORMATS, until } from "../../engine/internal.ts";
import type { Limits } from "../../mod.ts";
import { warn } from "../output/terminal.ts";
import { factor, repeated, seconds, whole } from "./values.ts";

const DOMAIN = [
  "-d, --domain <name|file>",
  "a built-in domain, or a TypeScript or SMT-LIB file",
] as const;

export const domainOption = () =>
  new Option(...DOMAIN).makeOptionMandatory().argParser((name: string, earlier?: string) => {
    if (earlier !== undefined && earlier !== name) {
      warn(`--domain ${earlier} is not used: only verify takes several domains`);
    }
    return name;
  });

export const domainsOption = () =>
  new Option(DOMAIN[0], `${DOMAIN[1]} (repeatable)`).argParser(repeated);

export const timeoutOption = () =>
  new Option("--timeout <seconds>", "stop then, and give what there is so far").argParser(seconds);

/** `--timeout` counts from the start of the process. */
export function secondsLeft({ timeout }: { timeout?: number }): number | undefined {
  return timeout && Math.max(1e-6, timeout - performance.now() / 1000);
}

/** The result of `work`, unless `--timeout` comes first. */
export function beforeTimeout<T>(
  options: { timeout?: number },
  work: () => T | Promise<T>,
): Promise<T | undefined> {
  return until(deadlineIn(secondsLeft(options)), work);
}

export const rulesOption = () =>
  new Option("--rules <file>", "the rules to use (repeatable)").argParser(repeated)
    .makeOptionMandatory();

export const priorOption = () =>
  new Option("--prior <file>", "rules to take as known (repeatable)").argParser(repeated);

export const effortOption = () =>
  new Option("--effort <n>", "let Z3 work n times as long on a rule (default: 1)").argParser(
    factor,
  );

export const assumeOption = () =>
  new Option("--assume <term>", "a condition to take as true (repeatable)").argParser(repeated);

export const costsOption = () =>
  new Option(
    "--costs <file>",
    `what each operator costs, in lines such as "mul 3" (default: 1 each)`,
  );

export const greedyOption = () =>
  new Option(
    "--greedy",
    "give rules for an optimizer with no e-graph: in order, and sure to terminate",
  );

export const stepsOption = () => new Option("--steps", "show each use of a rule");

export const outOption = () => new Option("-o, --out <file>", "write the result to a file");

export const formatOption = () =>
  new Option("--format <name>", "how to write rules").choices([...FORMATS, "egg-project"] as const)
    .conflicts("json");

export const reportFormatOption = () =>
  new Option("--format <name>", "write annotations for GitHub Actions")
    .choices(["text", "github"] as const).conflicts("json");

export const csvOption = () => new Option("--csv", "write the result as CSV").conflicts("json");

export const jsonOption = () => new Option("--json", "write the result as JSON");

export const testedOption = () =>
  new Option("--allow-tested", "where the domain offers no proof, keep rules that pass every test");

export const modeOption = () =>
  new Option("--mode <mode>", "start from the left side alone, or from both")
    .choices(["lhs", "lhs-rhs"] as const).default("lhs-rhs" as const);

/** `usual` are the defaults; the second, if there is one, is for `--scheduler egg`. */
function limitOption<Name extends keyof Limits>(
  name: Name,
  what: string,
  least: number,
  usual: Limits[],
) {
  const defaults = usual.map((limits) => limits[name]).join("; under egg, ");
  return new Option(`--${name} <n>` as const, `limit on ${what} (default: ${defaults})`).argParser(
    whole(least),
  );
}

export const iterationsOption = (...usual: Limits[]) =>
  limitOption("iterations", "iterations", 0, usual);
export const nodesOption = (...usual: Limits[]) => limitOption("nodes", "e-nodes", 1, usual);
export const matchesOption = (...usual: Limits[]) =>
  limitOption("matches", "matches, per rule and iteration", 1, usual);

export const stageOption = () => new Option("--stage <number|name>", "look at this stage only");

/** Parses to a function that picks the shard's items. */
export const shardOption = () =>
  new Option("--shard <i/n>", "take every n-th rule, starting with the i-th").argParser((text) => {
    const [, i, n] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
    if (i >= 1 && i <= n) return <T>(items: T[]): T[] => items.filter((_, k) => k % n === i - 1);
    throw new InvalidArgumentError("Expected I/N with I from 1 to N, as in 2/8.");
  });
