/** Rule files, verified in each of several domains. */

import { lowest } from "../../engine/support/collections.ts";
import type { Agreement, Domain, InputError, RuleEntry, Source } from "../../mod.ts";
import { openDomain } from "../input/arguments.ts";
import { type InputOptions, RuleFiles } from "../input/rule_files.ts";
import type { Verified } from "./verdicts.ts";
export interface InDomain {
  domain: Domain;
  files: RuleFiles;
  entries: RuleEntry[];
}

/** A rule that only some of the domains can read, as for a literal's size, is not judged in the others. */
export async function readInEach(
  names: string[],
  paths: string[],
  options: InputOptions & { agreement?: Agreement },
): Promise<InDomain[]> {
  const given = [...new Set(names)];
  const sources = new Map<string, Source>();
  const all = await Array.fromAsync(given, async (name) => {
    const { domain } = await openDomain(name, options);
    const files = new RuleFiles(domain, {
      ...options,
      skipMalformed: options.skipMalformed || given.length > 1,
    }, given.length > 1 ? sources : undefined);
    return { domain, files, entries: files.entries(...paths) };
  });
  const placeOf = ({ place }: InputError) => `${place?.file}:${place?.line}`;
  const unreadable = all[0].files.rejected.find((error) =>
    all.every(({ files }) => files.rejected.some((other) => placeOf(other) === placeOf(error)))
  );
  if (unreadable && !options.skipMalformed) throw unreadable;
  return all;
}

const WORST_FIRST = ["invalid", "unknown", "valid"];

/** Each rule once, with its worst verdict, and where it got that. `verified` is for each of the domains. */
export function merged(
  all: InDomain[],
  verified: Verified[][],
): (Verified & { within: InDomain })[] {
  const placed = verified.flatMap((entries, i) => {
    const onLine = new Map<string, number>();
    return entries.map((entry) => {
      const line = `${entry.file}:${entry.line}`;
      onLine.set(line, onLine.getOrInsert(line, 0) + 1);
      return {
        key: `${line} ${onLine.get(line)}`,
        entry: Object.assign(entry, { within: all[i] }),
      };
    });
  });
  if (all.length === 1) return placed.map(({ entry }) => entry);
  return Array.from(Map.groupBy(placed, ({ key }) => key).values(), (group) => ({
    ...lowest(group, ({ entry }) => WORST_FIRST.indexOf(entry.verdict.status))!.entry,
    domains: Object.fromEntries(
      group.map(({ entry }) => [entry.within.domain.name, entry.verdict]),
    ),
  }));
}
