/** The domain of a run file, for the commands that look into one. */

import { Option } from "@commander-js/extra-typings";
import { AGREEMENTS } from "../../engine/internal.ts";
import { type Agreement, builtin, type Domain, InputError, type SavedRun } from "../../mod.ts";
import { openDomain } from "./arguments.ts";

export const savedDomainOption = () =>
  new Option("-d, --domain <file>", "the run's domain, if it is not built in");

/**
 * Opening a run file must not run code, so a user's domain is loaded only if `--domain` names it
 * again.
 */
export async function domainOf(
  saved: SavedRun,
  options: { domain?: string; agreement?: Agreement },
): Promise<Domain> {
  const { domain: given } = options;
  const { domain: name, settings } = saved.about;
  const agreement = options.agreement ??
    AGREEMENTS.find((name) => name === settings["--agreement"]);
  if (given === undefined) {
    const domain = ("domain file" in settings ? undefined : builtin(name)?.domain) ??
      saved.language();
    return domain.withAgreement(agreement ?? domain.agreement);
  }
  const { domain } = await openDomain(given, { agreement });
  if (domain.name === name) return domain;
  throw new InputError(`${saved.path}: it is a run of ${name}, not ${domain.name}`);
}
