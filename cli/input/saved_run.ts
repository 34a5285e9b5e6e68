/** The domain of a run file, for the commands that look into one. */

import { Option } from "@commander-js/extra-typings";
import { builtin, type Domain, InputError, loadDomain, type SavedRun } from "../../mod.ts";

export const savedDomainOption = () =>
  new Option("-d, --domain <file>", "the run's domain, if it is not built in");

/** A run file never makes us run code: a user's domain is loaded only if it is named again. */
export async function domainOf(saved: SavedRun, given?: string): Promise<Domain> {
  const { domain: name, settings } = saved.about;
  if (given === undefined) {
    return ("domain file" in settings ? undefined : builtin(name)?.domain) ?? saved.language();
  }
  const { domain } = await loadDomain(given);
  if (domain.name === name) return domain;
  throw new InputError(`${saved.path}: it is a run of ${name}, not ${domain.name}`);
}
