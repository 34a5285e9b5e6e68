/** Domains and terms on the command line. */

import { conjoin, neverHolds, readTerm } from "../../engine/internal.ts";
import {
  type Agreement,
  type Catalogued,
  type Domain,
  InputError,
  loadDomain,
  type Names,
  showTerm,
  Source,
  type Term,
} from "../../mod.ts";

/** The domain that a flag names, under `--agreement` if that is given. */
export async function openDomain(
  name: string,
  { agreement }: { agreement?: Agreement },
): Promise<Catalogued> {
  const loaded = await loadDomain(name);
  return agreement ? { ...loaded, domain: loaded.domain.withAgreement(agreement) } : loaded;
}

/** `-` reads the term from standard input. */
export function termArgument(domain: Domain, text: string, name: string, names?: Names): Term {
  return readTerm(text === "-" ? Source.read(text) : new Source(text, `<${name}>`), domain, names);
}

/** The library parses a string, so an atom with odd characters has to be quoted. */
export function asArgument(term: Term): Term {
  return typeof term === "string" ? showTerm(term) : term;
}

/** Throws if it is proved that no input meets the conditions, from which anything would follow. */
export async function checkAssumptions(domain: Domain, assumed: readonly Term[]): Promise<void> {
  const condition = conjoin(domain, assumed);
  if (condition !== undefined && await neverHolds(domain, condition)) {
    throw new InputError(`--assume: the condition ${showTerm(condition)} never holds`);
  }
}
