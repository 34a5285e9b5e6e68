/**
 * Keeps up to date the sets of classes that a rule's join can require: those that are true, those that
 * count as literals, and those with each mark of `language/marks.ts`. Each set starts from some leaves.
 */

import type { Store } from "../../../storage/store.ts";
import type { Table } from "../../../storage/table.ts";
import { doubtfulAdditions } from "../../language/definedness.ts";
import type { Domain } from "../../language/domain.ts";
import { isLiteral, isLiteralVariable, type Leaf } from "../../language/expr.ts";
import { type Instance, instancesOf } from "../../language/instances.ts";
import { type Guard, marksOf, traitMark } from "../../language/marks.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { openTraits } from "../../language/traits.ts";
import { isTrueConstant } from "../../language/truth.ts";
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
  /** Whether some term has a variable for literals, which then counts as a literal of unknown value. */
  isSymbolic = false;
  #hasConditions = false;
  /** Every atom gets each mark, except for these pairs of an atom and a mark. */
  readonly #open: Guard[] = [];

  constructor(private domain: Domain, private store: Store) {}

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

  /** Call this before a conditional rule runs. */
  expectConditions(): void {
    if (!this.#hasConditions) this.#markTruths(0);
    this.#hasConditions = true;
  }

  /** Marks the leaves of this step, and spreads each mark. The store must be rebuilt. */
  update(): void {
    const { domain, store } = this;
    if (this.#hasConditions) this.#markTruths(store.now);
    if (this.isSymbolic) {
      this.#markLeaves(store.constants, (leaf) => isLiteral(leaf) || isLiteralVariable(leaf));
      store.spread(store.constants);
    }
    for (const [i, mark] of marksOf(domain).entries()) {
      if (i === 0 && !this.tracksValues) continue;
      this.#markLeaves(
        store.marks[i],
        (leaf) =>
          leaf.kind === "named"
            ? mark.up(leaf.definition) !== undefined
            : !this.#open.some((open) => open.mark === mark && open.term === leaf),
      );
      store.spread(store.marks[i]);
    }
  }

  #markTruths(since: number): void {
    this.#markLeaves(this.store.truths, (leaf) => isTrueConstant(this.domain, leaf), since);
  }

  #markLeaves(set: Table, isWanted: (leaf: Leaf) => boolean, since = this.store.now): void {
    const encoding = Encoding.of(this.domain);
    const leaves = this.store.leavesSince(since).filter(({ key }) =>
      isWanted(encoding.leaf(key[0]))
    );
    this.store.mark(set, leaves.map(({ cls }) => cls));
  }
}
