/**
 * Tells faults apart. One fault shows in many terms, so a term that goes wrong is first shrunk, and
 * then made into a pattern. Other terms that have that pattern are the same fault. What else counts as
 * evidence depends on the subject: see `optimizer_faults.ts` and `engine_faults.ts`.
 */

import { type Expr, isLeaf } from "../../language/expr.ts";
import { fitsPattern, type Pattern } from "./pattern.ts";
import { shrunk } from "./shrink.ts";
import type { Subject, Trial } from "./subject.ts";
import type { Vocabulary } from "./terms/vocabulary.ts";

export interface Fault {
  /** Its smallest example. */
  trial: Trial;
  patterns: Pattern[];
  /** How many terms have shown it. */
  count: number;
  /** In an engine: the smallest example of each pattern after the first. */
  relatives: Trial[];
}

/** A part of a term that has one of a fault's patterns. */
export interface Match {
  fault: Fault;
  pattern: Pattern;
  part: Expr;
}

export abstract class Faults {
  readonly all: Fault[] = [];
  readonly #byRoot = new Map<string, { fault: Fault; pattern: Pattern }[]>();

  constructor(protected subject: Subject, protected vocabulary: Vocabulary) {}

  /** Whether a term is sure to show a fault again, or may well crash or hang. Such a term is not worth sending. */
  abstract rulesOut(term: Expr): boolean;

  /** The fault that a bad trial shows. It joins `all` if it is new. */
  protected abstract faultOf(trial: Trial): Promise<Fault>;

  /** The fault that each bad trial shows, which may be a new one. */
  async *explain(trials: readonly Trial[]): AsyncGenerator<{ fault: Fault; isNew: boolean }> {
    for (const trial of trials) {
      const before = this.all.length;
      const fault = await this.faultOf(trial);
      fault.count++;
      yield { fault, isNew: this.all.length > before };
    }
  }

  /** The patterns that are somewhere in a term, innermost first. */
  protected matches(term: Expr): Match[] {
    if (isLeaf(term)) return [];
    const here = this.#byRoot.get(term.operator.name)?.filter(({ pattern }) =>
      fitsPattern(pattern, term)
    );
    return [
      ...term.args.flatMap((arg) => this.matches(arg)),
      ...here?.map((match) => ({ ...match, part: term })) ?? [],
    ];
  }

  /** Shrinks a trial, without letting it slip into a fault that was found before. */
  protected shrunk(trial: Trial): Promise<Trial> {
    const hasPattern = (term: Expr) => this.matches(term).length > 0;
    const isOldFault = (term: Expr) => hasPattern(term) && !hasPattern(trial.term);
    return shrunk(this.subject, this.vocabulary, trial, isOldFault);
  }

  protected addFault(trial: Trial): Fault {
    const fault = { trial, patterns: [], count: 0, relatives: [] };
    this.all.push(fault);
    return fault;
  }

  protected addPattern(fault: Fault, pattern: Pattern): void {
    fault.patterns.push(pattern);
    for (const root of "operators" in pattern ? pattern.operators : []) {
      this.#byRoot.getOrInsert(root.name, []).push({ fault, pattern });
    }
  }
}
