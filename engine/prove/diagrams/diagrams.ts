/**
 * Reduced ordered binary decision diagrams. A diagram is a function of some bits, and is known by a
 * number. No two numbers stand for the same function, so one that is never true is `FALSE` itself.
 */

import type { Budget } from "../../support/budget.ts";
import { mix } from "../../language/fingerprints.ts";
import { Unsupported } from "../../smt/vector_reader.ts";

export type Diagram = number;

export const [FALSE, TRUE]: Diagram[] = [0, 1];

/** The level of the two constants, which are below every bit. */
const BOTTOM = 2 ** 30;
const FIRST_SIZE = 2 ** 12;

export class Diagrams {
  /**
   * Four numbers for each node: the level of its bit, its children for 0 and for 1, and the next
   * node in its hash bucket.
   */
  #nodes = new Int32Array(4 * FIRST_SIZE);
  #count = 2;
  #buckets = new Int32Array(FIRST_SIZE);
  /**
   * A cache of recent calls of `choose`, with four numbers for each: the three arguments and the
   * result.
   */
  #recent = new Int32Array(4 * FIRST_SIZE);

  /** Each step of `choose` is paid from the `budget`. When that is spent, it throws `Unsupported`. */
  constructor(private budget: Budget) {
    this.#nodes[4 * FALSE] = BOTTOM;
    this.#nodes[4 * TRUE] = BOTTOM;
  }

  /** The bit at a level. Lower levels are asked about first. */
  bit(level: number): Diagram {
    return this.#node(level, FALSE, TRUE);
  }

  not(a: Diagram): Diagram {
    return this.choose(a, FALSE, TRUE);
  }

  and(a: Diagram, b: Diagram): Diagram {
    return this.choose(a, b, FALSE);
  }

  or(a: Diagram, b: Diagram): Diagram {
    return this.choose(a, TRUE, b);
  }

  xor(a: Diagram, b: Diagram): Diagram {
    return a === b ? FALSE : a === FALSE ? b : this.choose(a, this.not(b), b);
  }

  /** If-then-else, of which every other operation is a case. */
  choose(test: Diagram, yes: Diagram, no: Diagram): Diagram {
    if (yes === test) yes = TRUE;
    if (no === test) no = FALSE;
    if (test === TRUE || yes === no) return yes;
    if (test === FALSE) return no;
    if (yes === TRUE && no === FALSE) return test;
    const [hash, recent] = [mix(mix(mix(0, test), yes), no), this.#recent];
    const slot = 4 * (hash & (recent.length / 4 - 1));
    if (recent[slot] === test && recent[slot + 1] === yes && recent[slot + 2] === no) {
      return recent[slot + 3];
    }
    if (this.budget.isSpent) throw new Unsupported();
    this.budget.spend();

    const nodes = this.#nodes;
    const level = Math.min(nodes[4 * test], nodes[4 * yes], nodes[4 * no]);
    const low = this.choose(
      this.#at(test, level, 0),
      this.#at(yes, level, 0),
      this.#at(no, level, 0),
    );
    const high = this.choose(
      this.#at(test, level, 1),
      this.#at(yes, level, 1),
      this.#at(no, level, 1),
    );
    const result = this.#node(level, low, high);
    recent[slot] = test;
    recent[slot + 1] = yes;
    recent[slot + 2] = no;
    recent[slot + 3] = result;
    return result;
  }

  /** Where a diagram is true whatever the bits at some levels are. */
  forAll(levels: ReadonlySet<number>, whole: Diagram): Diagram {
    const known = new Map([[FALSE, FALSE], [TRUE, TRUE]]);
    const visit = (diagram: Diagram): Diagram =>
      known.getOrInsertComputed(diagram, () => {
        const [level, ...branches] = this.#nodes.subarray(4 * diagram, 4 * diagram + 3);
        const [low, high] = branches.map(visit);
        return levels.has(level) ? this.and(low, high) : this.#node(level, low, high);
      });
    return visit(whole);
  }

  /** By level, values of some bits that make a diagram true whatever the others are. It must not be `FALSE`. */
  path(diagram: Diagram): Map<number, boolean> {
    const bits = new Map<number, boolean>();
    while (diagram !== TRUE) {
      const [level, low, high] = this.#nodes.subarray(4 * diagram);
      bits.set(level, low === FALSE);
      diagram = low === FALSE ? high : low;
    }
    return bits;
  }

  /**
   * The cofactor: the diagram with one bit fixed. That bit must be the diagram's top one, or above
   * it.
   */
  #at(diagram: Diagram, level: number, value: 0 | 1): Diagram {
    return this.#nodes[4 * diagram] === level ? this.#nodes[4 * diagram + 1 + value] : diagram;
  }

  #node(level: number, low: Diagram, high: Diagram): Diagram {
    if (low === high) return low;
    if (this.#count === this.#buckets.length) this.#grow();
    const [nodes, bucket] = [this.#nodes, this.#bucketOf(level, low, high)];
    for (let known = this.#buckets[bucket]; known !== FALSE; known = nodes[4 * known + 3]) {
      const at = 4 * known;
      if (nodes[at] === level && nodes[at + 1] === low && nodes[at + 2] === high) return known;
    }
    const made = this.#count;
    this.#count++;
    nodes[4 * made] = level;
    nodes[4 * made + 1] = low;
    nodes[4 * made + 2] = high;
    this.#link(made, bucket);
    return made;
  }

  #bucketOf(level: number, low: Diagram, high: Diagram): number {
    return mix(mix(mix(0, level), low), high) & (this.#buckets.length - 1);
  }

  #link(node: Diagram, bucket: number): void {
    this.#nodes[4 * node + 3] = this.#buckets[bucket];
    this.#buckets[bucket] = node;
  }

  #grow(): void {
    const size = 4 * this.#count;
    const nodes = new Int32Array(4 * size);
    nodes.set(this.#nodes);
    this.#nodes = nodes;
    this.#buckets = new Int32Array(size);
    this.#recent = new Int32Array(4 * size);
    for (let node = 2; node < this.#count; node++) {
      this.#link(node, this.#bucketOf(nodes[4 * node], nodes[4 * node + 1], nodes[4 * node + 2]));
    }
  }
}
