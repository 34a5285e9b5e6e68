/** Rules from a file, each with its place. */

import { type PlainEntry, readEntries, type ReadOptions } from "../formats/read_rules.ts";
import type { Domain } from "../language/domain.ts";
import type { Source } from "../support/source.ts";
import { asRule, type Rule } from "./rule.ts";

export interface RuleEntry extends PlainEntry {
  rule: Rule;
}

/** The rules as written, in any format that we read, repeats included. */
export function readRules(source: Source, domain: Domain, options?: ReadOptions): RuleEntry[] {
  return readEntries(source, domain, options).map((entry) => ({
    ...entry,
    rule: asRule(entry.rule),
  }));
}
