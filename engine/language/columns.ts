/** The evaluator for many terms at the same inputs. A term's values there are its column. */

import { occasionalCheckpoint } from "../support/checkpoint.ts";
import type { Term } from "./terms/term.ts";
import type { Domain, NamedOperator } from "./domain.ts";
import type { Input } from "./sample_inputs.ts";
import type { Sort } from "./sort.ts";

/** An explicit term whose operators have been looked up already. */
export interface TermNode {
  /** An operator, or an explicit atom. */
  head: NamedOperator | string;
  args: readonly TermNode[];
}

export function nodeOf(domain: Domain, term: Term): TermNode {
  if (typeof term === "string") return { head: term, args: [] };
  return { head: domain.rootOperator(term), args: term.slice(1).map((arg) => nodeOf(domain, arg)) };
}

export function sortOfNode(domain: Domain, { head }: TermNode): Sort {
  return typeof head === "string" ? domain.sortOf(head) : head.gives;
}

/** How a column is held. */
export interface ColumnFormat<Column> {
  fromValues(values: unknown[], sort: Sort): Column;
  apply(operator: NamedOperator, args: Column[]): Column;
}

/** Few enough that most are forgotten before the garbage collector has had to move them. */
const MOST_VALUES_KEPT = 50_000;

/** Terms that share their subterms as objects share the work. */
export class Columns<Column = unknown[]> {
  #kept = new Map<Term | TermNode, Column>();

  /** When more than `capacity` values are kept, all are forgotten. */
  constructor(
    readonly domain: Domain,
    readonly variables: readonly string[],
    readonly inputs: readonly Input[],
    private capacity = MOST_VALUES_KEPT,
    readonly format = plainValues(domain, inputs.length) as ColumnFormat<unknown> as ColumnFormat<
      Column
    >,
  ) {}

  /** Keeps only the columns of the term's arguments, since most terms never become one. */
  of(term: Term | TermNode): Column {
    const known = this.#kept.get(term);
    if (known) return known;
    if (typeof term === "string") return this.#ofAtom(term);
    const { head, args } = "head" in term
      ? term
      : { head: this.domain.rootOperator(term), args: term.slice(1) };
    if (typeof head === "string") return this.#ofAtom(head);
    occasionalCheckpoint();
    // In V8 a cleared map's old table keeps the new one alive, and all that it will hold.
    if (this.#kept.size * this.inputs.length > this.capacity) this.#kept = new Map();
    return this.format.apply(head, args.map((arg) => this.keep(arg)));
  }

  /** The same, for a term that is likely to be asked for again. */
  keep(term: Term | TermNode): Column {
    const column = this.of(term);
    this.#kept.set(term, column);
    return column;
  }

  #ofAtom(atom: string): Column {
    const index = this.variables.indexOf(atom);
    const constant = this.domain.constant(atom);
    const values = this.inputs.map((input) => index < 0 ? constant : input[index]);
    return this.format.fromValues(values, this.domain.sortOf(atom));
  }
}

function plainValues(domain: Domain, rows: number): ColumnFormat<unknown[]> {
  return {
    fromValues: (values) => values,
    apply(operator, args) {
      const values = new Array(rows);
      if (args.length === 2) {
        for (let i = 0; i < rows; i++) {
          values[i] = domain.applyToTwo(operator, args[0][i], args[1][i]);
        }
        return values;
      }
      const row = new Array(args.length);
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < row.length; j++) row[j] = args[j][i];
        values[i] = domain.apply(operator, row);
      }
      return values;
    },
  };
}
