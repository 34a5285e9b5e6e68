/** Opens a run file for the commands that look into one. */

import { Option } from "@commander-js/extra-typings";
import { naming, SavedRun } from "../../engine/saved/read.ts";
import { type Domain, InputError } from "../../mod.ts";
import { builtin } from "../../recipes/mod.ts";
import { loadDomain } from "./load.ts";

export const savedDomainOption = () =>
  new Option("-d, --domain <file>", "the run's domain, if it is not built in");

export function withSavedRun<T>(path: string, work: (saved: SavedRun) => T): T {
  using saved = new SavedRun(path);
  return naming(path, () => work(saved));
}

/** A run file never makes us run code: a user's domain is loaded only if it is named again. */
export async function domainOf(saved: SavedRun, given?: string): Promise<Domain> {
  const { domain: name, settings } = saved.tables.run();
  if (given === undefined) {
    return ("domain file" in JSON.parse(settings) ? undefined : builtin(name)?.domain) ??
      saved.language();
  }
  const { domain } = await loadDomain(given);
  if (domain.name === name) return domain;
  throw new InputError(`${saved.path}: it is a run of ${name}, not ${domain.name}`);
}
