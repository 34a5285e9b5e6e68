/** The lines of a names file that say what to check: `@domain int`, `@path src/rules.rs` and `@unchecked src/other.rs`. */

import { dirname, isAbsolute, join } from "node:path";
import type { Source } from "../../support/source.ts";

/** The names file that commands look for. */
export const PROJECT_FILE = "enumo.names";

export const PROJECT_LINE =
  /^[ \t]*@(domain|path|unchecked)[ \t]+(\S.*?)(?:[ \t]+#[ \t].*)?[ \t]*$/m;

/** A path in the file, also that of a domain, starts from the file's own directory. */
export function projectOf(
  source: Source,
): { domains: string[]; paths: string[]; unchecked: string[] } {
  const lines = [...source.text.matchAll(new RegExp(PROJECT_LINE, "gm"))];
  const placed = (path: string) => isAbsolute(path) ? path : join(dirname(source.name), path);
  const valuesOf = (word: string) => lines.filter(([, own]) => own === word).map((line) => line[2]);
  return {
    domains: valuesOf("domain").map((name) => /\.\w+$/.test(name) ? placed(name) : name),
    paths: valuesOf("path").map(placed),
    unchecked: valuesOf("unchecked").map(placed),
  };
}
