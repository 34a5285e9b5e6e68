/** The sorts of terms that are still being built, in which a plug's target may become anything. */

import type { Domain } from "../../language/domain.ts";
import { maskOf, SortError, typings } from "../../language/typing.ts";
import { InputError } from "../../support/errors.ts";
import { atomsOf, type Term } from "../../language/terms/term.ts";

export class Sorter {
  readonly #any: bigint;

  constructor(private domain: Domain, private targets: ReadonlySet<string>) {
    this.#any = maskOf(domain.sorts);
  }

  /**
   * The sorts that a term may have, taking each leaf by itself. The occurrences of `target` have
   * the sorts of `holes`, which is used up.
   */
  maskOf(term: Term, target?: string, holes: bigint[] = []): bigint {
    if (term === target) return holes.shift()!;
    if (typeof term === "string") {
      return this.targets.has(term) ? this.#any : maskOf(this.domain.reading(term).sorts);
    }
    const [, ...args] = term.map((item) => this.maskOf(item, target, holes));
    const overloads = this.targets.has(term[0] as string)
      ? []
      : this.domain.overloads(term[0], args.length);
    // An unknown operator may be one that is yet to be plugged. If it is a mistake, typing the term reports it.
    if (overloads.length === 0) return args.includes(0n) ? 0n : this.#any;
    const fitting = overloads.filter(({ takes }) => takes.every((sort, i) => args[i] & sort.bit));
    return maskOf(fitting.map(({ gives }) => gives));
  }

  /** False for a finished term that uses one variable at two sorts. */
  fits(term: Term): boolean {
    if (atomsOf(term).some((atom) => this.targets.has(atom))) return true;
    try {
      return typings(this.domain, [term], [], 1).length > 0;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return !(error instanceof SortError);
    }
  }
}
