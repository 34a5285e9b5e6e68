/** Terms on the command line. */

import { type Domain, readTerm, Source, type Term } from "../../mod.ts";

/** `-` reads the term from standard input. */
export function termArgument(domain: Domain, text: string, name: string): Term {
  return readTerm(text === "-" ? Source.read(text) : new Source(text, `<${name}>`), domain);
}
