/**
 * Rule files, in and out. In goes a file in any format that we know, and a domain. Out come the
 * file's rules, each with its line, and an error for each one that could not be read.
 *
 * `read_file.ts` does the reading, and this file says who hears of what it could not read.
 * `write_rules.ts` and `writers/` go the other way.
 */

import type { Domain } from "../language/domain.ts";
import { InputError } from "../support/errors.ts";
import type { Source } from "../support/source.ts";
import { Names } from "./names.ts";
import { type Fault, readFile, type RuleEntry } from "./read_file.ts";
import { fail } from "./read_terms.ts";

export type { RuleEntry };

export interface ReadOptions {
  /** What the file's own names for operators and conditions mean. */
  names?: Names;
  /** In place of `names`, if only operators have other names. */
  rename?: ReadonlyMap<string, string>;
  /** Takes each malformed rule's error, which is otherwise thrown. */
  onMalformed?(error: InputError): void;
  /** Takes each thing that looks like a rule and is of a kind that we do not read. */
  onLeftOut?(error: InputError): void;
  /** Takes each blemish that does no harm, and each rule that the names set aside. */
  onWarning?(error: InputError): void;
}

/** The rules as written, repeats included; `<=>` gives two, unless they are the same rule. */
export function readRules(
  source: Source,
  domain: Domain,
  options: ReadOptions = {},
): RuleEntry[] {
  const { onMalformed = fail, onLeftOut = onMalformed, onWarning } = options;
  const { rules, warnings } = readFile(source, options.names ?? new Names(domain, options.rename));
  const entries = rules.flatMap(({ entries }) => entries);
  for (const warning of warnings) onWarning?.(warning);
  for (const { fault, setAside, line } of rules) {
    if (setAside !== undefined) {
      onWarning?.(new InputError(`${source.name}:${line}: set aside: it has ${setAside}`));
    } else if (fault && isMalformed(fault, entries.length === 0)) onMalformed(fault.error);
    else if (fault) onLeftOut(asNotJudged(fault));
  }
  return entries;
}

/** Whether a fault is the input's. Where no rule of a file has a meaning, the domain or the names are wrong. */
export function isMalformed({ cause }: Fault, isNothingRead: boolean): boolean {
  return cause === "syntax" || cause === "mistake" || (cause === "meaning" && isNothingRead);
}

export function asNotJudged({ error, cause }: Fault): InputError {
  return cause === "meaning" ? new InputError(`not judged: ${error.reason}`, error.place) : error;
}

/** Takes `<=>` from left to right alone, since for greedy rewriting both ways is a loop. */
export function leftToRight<E extends RuleEntry>(entries: readonly E[]): E[] {
  const isWayBack = ({ rule, file, line }: E, before?: E) =>
    before?.line === line && before.file === file && before.rule.reverse?.key === rule.key;
  return entries.filter((entry, i) => !isWayBack(entry, entries[i - 1]));
}
