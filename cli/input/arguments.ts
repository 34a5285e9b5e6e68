/** Domains and terms on the command line. */

import {
  type Agreement,
  type Catalogued,
  type Domain,
  loadDomain,
  type Names,
  readTerm,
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
