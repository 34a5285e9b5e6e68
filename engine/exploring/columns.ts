/** The values of built terms at fixed inputs. */

import type { Domain } from "../language/domain.ts";
import type { Input } from "../language/sample_inputs.ts";
import type { Built } from "./built.ts";

const MOST_VALUES_KEPT = 300_000;

export class Columns {
  /** Only the values of arguments are kept, since most terms never become one. */
  readonly #kept = new Map<Built, unknown[]>();

  constructor(
    private domain: Domain,
    private variables: readonly string[],
    private inputs: readonly Input[],
  ) {}

  of(term: Built): unknown[] {
    const { domain, inputs } = this;
    const { head, args } = term;
    const known = this.#kept.get(term);
    if (known) return known;
    if (typeof head === "string") {
      const [index, constant] = [this.variables.indexOf(head), domain.constant(head)];
      return inputs.map((input) => index < 0 ? constant : input[index]);
    }
    if (this.#kept.size * inputs.length > MOST_VALUES_KEPT) this.#kept.clear();
    const columns = args.map((arg) => this.keep(arg));
    const values = new Array(inputs.length);
    const row = new Array(columns.length);
    for (let i = 0; i < values.length; i++) {
      for (let j = 0; j < row.length; j++) row[j] = columns[j][i];
      values[i] = domain.apply(head, row);
    }
    return values;
  }

  /** The same, for a term that is likely to be asked for again. */
  keep(term: Built): unknown[] {
    const values = this.of(term);
    this.#kept.set(term, values);
    return values;
  }
}
