/** The user's other names for operators and constants, as in `Add = +`, translated either way. */

import type { Domain } from "../../language/domain.ts";
import type { Line } from "./lines.ts";

export class Operators {
  readonly #byTheirName = new Map<string, { ours: string; line?: Line }>();
  /** The user's name for each operator, by arity and name, as first met in their files. */
  readonly #met = new Map<string, string>();

  constructor(private domain: Domain) {}

  /** A later file, or `--rename`, overrides a name. Within one file, two meanings are a mistake. */
  add(theirs: string, ours: string, line?: Line): void {
    const earlier = this.#byTheirName.get(theirs);
    if (line && earlier?.line?.file === line.file && earlier.ours !== ours) {
      throw line.error(
        `an earlier line says that ${theirs} is ${earlier.ours}; to tell arities apart, write "${theirs}(?a, ?b) = TERM"`,
      );
    }
    this.#byTheirName.set(theirs, { ours, line });
  }

  /** What a name is renamed to, if anything. Asking does not count as a use. */
  peek(theirs: string): string | undefined {
    return this.#byTheirName.get(theirs)?.ours;
  }

  rename(theirs: string, arity: number): string {
    const found = this.#byTheirName.get(theirs);
    if (!found) return theirs;
    if (found.line) found.line.isUsed = true;
    this.#met.getOrInsert(`${arity} ${this.domain.unalias(found.ours, arity)}`, theirs);
    return found.ours;
  }

  /** The user's name for one of the domain's. A name that `isDefined`, such as a guard, is none. */
  spell(name: string, arity: number, isDefined: (theirs: string) => boolean): string {
    const { domain } = this;
    const met = this.#met.get(`${arity} ${name}`);
    if (met !== undefined) return met;
    // No file has used `Minus = -` yet. It could mean negation or subtraction, so it is neither.
    if (domain.operators.some((other) => other.name === name && other.arity !== arity)) return name;
    for (const [theirs, { ours }] of this.#byTheirName) {
      if (!isDefined(theirs) && domain.unalias(ours, arity) === name) return theirs;
    }
    return name;
  }
}
