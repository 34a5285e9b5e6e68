/** What an audit tried, and whether that was enough for a pass to mean anything. */

import { subtermsOf } from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { plural } from "../../support/errors.ts";
import { isChanged, isDeclined, type Trial } from "./subject.ts";

export interface Counts {
  sent: number;
  declined: number;
  changed: number;
}

export interface Tried {
  /** How many terms were sent, and how many of those the optimizer declined or changed. For an engine, each program counts. */
  terms: number;
  declined: number;
  changed: number;
  /** The same for the terms that have each operator, by its name. */
  operators: Record<string, Counts>;
  /** The operators that the optimizer declined in every form, and that no term has. */
  leftOut: string[];
}

/** An audit has to get answers for half of its budget, or of this many terms if that is less. */
const ENOUGH_TERMS = 2000;
/** If more than this share is declined, the adapter is hardly connected to the optimizer. */
const MOST_DECLINED = 0.9;

export class Tally {
  readonly #all: Counts = { sent: 0, declined: 0, changed: 0 };
  readonly #byOperator = new Map<string, Counts>();
  #leftOut: string[] = [];

  /** `words` name the subject, and what is sent to it. */
  constructor(private words: { subject: string; unit: string }) {}

  get sent(): number {
    return this.#all.sent;
  }

  /** An overloaded name that is left out at only some of its sorts is listed with those, as `eq (Bool Bool)`. */
  expect(taken: readonly NamedOperator[], leftOut: readonly NamedOperator[]): void {
    for (const { name } of taken) this.#countsOf(name);
    const names = leftOut.map(({ name, takes }) =>
      this.#byOperator.has(name) ? `${name} (${takes.map((sort) => sort.name).join(" ")})` : name
    );
    this.#leftOut = [...new Set(names)];
  }

  add(trial: Trial): void {
    const { sent, declined } = trial.runs ?? { sent: 1, declined: Number(isDeclined(trial)) };
    const changed = Number(isChanged(trial));
    const names = new Set(subtermsOf(trial.term).flatMap(({ operator }) => operator?.name ?? []));
    for (const counts of [this.#all, ...names.values().map((name) => this.#countsOf(name))]) {
      counts.sent += sent;
      counts.declined += declined;
      counts.changed += changed;
    }
  }

  #countsOf(name: string): Counts {
    return this.#byOperator.getOrInsertComputed(name, () => ({ sent: 0, declined: 0, changed: 0 }));
  }

  get takesMostOperators(): boolean {
    return this.#byOperator.size >= this.#leftOut.length;
  }

  /** The operators that were taken, and that no term has had. */
  get unsent(): string[] {
    return [...this.#byOperator].filter(([, { sent }]) => sent === 0).map(([name]) => name);
  }

  get tried(): Tried {
    const { sent: terms, declined, changed } = this.#all;
    const operators = Object.fromEntries(this.#byOperator);
    return { terms, declined, changed, operators, leftOut: this.#leftOut };
  }

  /** Why the audit tried too little to mean anything, if it did. `budget` is how many terms it could have sent. */
  shortfall(budget: number): string | undefined {
    const { sent, declined } = this.#all;
    const { subject, unit } = this.words;
    if (declined > MOST_DECLINED * sent) {
      return `the ${subject} declined ${declined} of ${plural(sent, unit)}`;
    }
    const needed = Math.ceil(Math.min(budget, ENOUGH_TERMS) / 2);
    if (sent - declined >= needed) return undefined;
    return `the ${subject} answered only ${
      plural(sent - declined, unit)
    }, and an audit needs ${needed}`;
  }
}
