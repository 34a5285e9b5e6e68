/** The options that several commands have in common. */

import { InvalidArgumentError, Option } from "@commander-js/extra-typings";
import { FORMATS, type Limits } from "../../mod.ts";
import { repeated, whole } from "./values.ts";

export const domainOption = () =>
  new Option("-d, --domain <name|file>", "a built-in domain, or a TypeScript file")
    .makeOptionMandatory();

export const rulesOption = () =>
  new Option("--rules <file>", "the rules to use (repeatable)").argParser(repeated)
    .makeOptionMandatory();

export const priorOption = () =>
  new Option("--prior <file>", "rules to take as known (repeatable)").argParser(repeated);

export const skipOption = () =>
  new Option("--skip-malformed", "warn of rules that cannot be read, instead of stopping");

export const renameOption = () =>
  new Option("--rename <old=new>", "read an operator under another name (repeatable)").argParser(
    repeated,
  );

export const outOption = () => new Option("-o, --out <file>", "write the result to a file");

export const formatOption = () =>
  new Option("--format <name>", "how to write rules").choices(FORMATS).conflicts("json");

export const jsonOption = () => new Option("--json", "write the result as JSON");

export const testedOption = () =>
  new Option("--allow-tested", "where the domain offers no proof, keep rules that pass every test");

export const modeOption = () =>
  new Option("--mode <mode>", "start from the left side alone, or from both")
    .choices(["lhs", "lhs-rhs"] as const).default("lhs-rhs" as const);

export const iterationsOption = (limits: Limits) =>
  new Option("--iterations <n>", "limit on iterations").argParser(whole(0)).default(
    limits.iterations,
  );

export const nodesOption = (limits: Limits) =>
  new Option("--nodes <n>", "limit on e-nodes").argParser(whole(1)).default(limits.nodes);

export const matchesOption = (limits: Limits) =>
  new Option("--matches <n>", "limit on matches, per rule and iteration").argParser(whole(1))
    .default(limits.matches);

export const stageOption = () => new Option("--stage <number|name>", "look at this stage only");

/** Parses to a function that picks the shard's items. */
export const shardOption = () =>
  new Option("--shard <i/n>", "take every n-th rule, starting with the i-th").argParser((text) => {
    const [, i, n] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).map(Number);
    if (i >= 1 && i <= n) return <T>(items: T[]): T[] => items.filter((_, k) => k % n === i - 1);
    throw new InvalidArgumentError("Expected I/N with I from 1 to N, as in 2/8.");
  });
