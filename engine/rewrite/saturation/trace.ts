/** Why a graph merged what it did, in terms and rules. The rows are in `storage/reasons.ts`. */

import type { Reasons } from "../../../storage/reasons.ts";
import type { Store } from "../../../storage/store.ts";
import { LEAVES } from "../../../storage/table.ts";
import type { Head } from "../../language/expr.ts";
import type { Instance } from "../../language/instances.ts";
import type { Rule } from "../../language/terms/rule.ts";
import type { Encoding } from "./encoding.ts";

/** An equation between terms, and what it rests on. */
export interface Cause {
  reason: Rule | "constant folding" | "assumption" | "an earlier merge";
  instance: Instance;
  /** Whether its computed subterms were computed, and not added as terms. */
  computes?: boolean;
}

export class Trace {
  readonly #causes: Cause[] = [];
  readonly #reasons: Reasons;

  constructor(store: Store, private encoding: Encoding) {
    this.#reasons = store.recordReasons();
  }

  /** The number by which rows refer to a cause. */
  number(cause: Cause): number {
    this.#causes.push(cause);
    return this.#causes.length - 1;
  }

  /** Records a cause that has no variables. */
  note(cause: Cause): void {
    this.#reasons.note(this.number(cause));
  }

  /** Each use of a cause, oldest first, with the classes that its variables stood for. */
  get uses(): { cause: Cause; classes: number[] }[] {
    return this.#reasons.uses().map(([id, classes]) => ({ cause: this.#causes[id], classes }));
  }

  /** The e-node that a class started with, whose children are older classes. A negative id is a literal's symbol. */
  birthOf(id: number): { head: Head; children: number[] } {
    if (id < 0) return { head: this.encoding.leaf(id), children: [] };
    const node = this.#reasons.birth(id)!;
    return { head: this.encoding.head(node), children: node.table === LEAVES ? [] : node.key };
  }
}
