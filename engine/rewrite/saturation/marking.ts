/** Keeps the marks of one e-graph (`language/marks.ts`) up to date. */

import type { Store } from "../../../storage/store.ts";
import { doubtfulAdditions } from "../../language/definedness.ts";
import type { Domain } from "../../language/domain.ts";
import type { Leaf } from "../../language/expr.ts";
import { type Instance, instancesOf } from "../../language/instances.ts";
import { type Guard, marksOf, traitMark } from "../../language/marks.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { openTraits } from "../../language/traits.ts";
import { timed } from "../../support/stopwatch.ts";
import { Encoding } from "./encoding.ts";

/** By a rule's key: without computed literals, and with them. */
const knownRisks = () => [new Map<string, boolean>(), new Map<string, boolean>()];

/** Whether a rule may add a term with no value to an e-graph in which every term has one. */
export function mayAddNoValue(domain: Domain, rule: Rule, computes: boolean): boolean {
  return domain.once(knownRisks)[Number(computes)].getOrInsertComputed(
    rule.key,
    () => instancesOf(domain, rule).some((one) => doubtfulAdditions(domain, one, computes)[0]),
  );
}

export class Marking {
  /**
   * Whether some term may have no value. Otherwise that mark is neither kept nor asked for. Searches for
   * rules leave this off, since each rule that they find is proved afterwards.
   */
  tracksValues = false;
  /** Every atom gets each mark, except for these pairs of an atom and a mark. */
  #open: Guard[] = [];

  constructor(private domain: Domain, private store: Store) {}

  reset(): void {
    this.tracksValues = false;
    this.#open = [];
  }

  /**
   * Withholds each trait that the goal does not assume of a variable: `?a` may be an ordered plan.
   * Call this before a rebuild.
   */
  leaveOpen(goal: Instance): void {
    for (const { trait, variable } of openTraits(this.domain, goal)) {
      this.#open.push({ mark: traitMark(this.domain, trait), term: variable });
    }
  }

  /** Takes a current class to have a value. */
  assumeValue(cls: number): void {
    if (this.tracksValues) this.store.mark(this.store.marks[0], [cls]);
  }

  /** Marks the atoms of this step, and spreads each mark. The store must be rebuilt. */
  update(): void {
    const { domain, store } = this;
    const encoding = Encoding.of(domain);
    for (const [i, mark] of marksOf(domain).entries()) {
      if (i === 0 && !this.tracksValues) continue;
      const isMarked = (leaf: Leaf) =>
        leaf.kind === "named"
          ? mark.up(leaf.definition) !== undefined
          : !this.#open.some((open) => open.mark === mark && open.term === leaf);
      timed("rebuild", () => {
        const leaves = store.leavesSince(store.now).filter(({ key }) =>
          isMarked(encoding.leaf(key[0]))
        );
        store.mark(store.marks[i], leaves.map(({ cls }) => cls));
        store.spread(store.marks[i]);
      });
    }
  }
}
