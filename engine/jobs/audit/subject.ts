/**
 * What an audit asks of the program under test, and what comes of asking. There are two kinds: an optimizer
 * answers with a rewritten term (`rewriter.ts`), and an engine with a program's output (`runner.ts`).
 */

import type { Context } from "../../language/context.ts";
import type { Domain } from "../../language/domain.ts";
import { type Expr, isLeaf, sameExpr } from "../../language/expr.ts";
import type { Mismatch, WholeProgram } from "../../language/programs.ts";
import type { Counterexample } from "../../language/refuter.ts";
import type { Term } from "../../language/terms/term.ts";
import { checkpoint, watching } from "../../support/checkpoint.ts";
import { InputError, messageOf } from "../../support/errors.ts";
import { splitName } from "./terms/ranges.ts";

export interface Subject {
  readonly domain: Domain;
  /** Set if terms are run as whole programs. */
  readonly programs?: Domain["spec"]["programs"];
  /** What becomes of each term. Terms that are variants of the trial `like` are tried at its data. */
  try(terms: readonly Expr[], like?: Trial): Promise<Trial[]>;
  /** The same as `try`, but in many spellings, so that a term is declined only if all of them are. */
  probe?(terms: readonly Expr[]): Promise<Trial[]>;
  /** Asks the provers about a rewrite that passed the samples. */
  prove?(context: Context, trial: Trial): Promise<Trial>;
}

/** No audit is possible with this optimizer. */
export class Unusable extends InputError {}

/** The ways to give no usable answer. A pattern of such terms is written `(crashes PATTERN)`, and so on. */
export const FAILURES = ["crashes", "hangs", "garbles", "refuses"] as const;

/** An optimizer throws this to say how it failed. Any other error is a crash. */
export class Failure extends Error {
  constructor(readonly kind: (typeof FAILURES)[number], reason: string) {
    super(reason);
  }
}

/** How a subject failed, given what it threw. */
export function failureOf(error: unknown): Failure {
  if (error instanceof Unusable) throw error;
  return error instanceof Failure ? error : new Failure("crashes", messageOf(error));
}

/** One program of a term, in an engine. */
export interface Run {
  seed: number;
  program: WholeProgram;
  /** As in the program. */
  frame?: Expr;
  mismatch?: Mismatch;
}

/** What became of a term. It has no `result` if it was declined, or if there was a `failure`. */
export interface Trial {
  term: Expr;
  result?: Expr;
  failure?: Failure;
  counterexample?: Counterexample;
  /** The term and the result as the optimizer itself writes them. */
  native?: { input: string; output: string };
  /** In an engine: the program that went wrong, if one did. The `result` is then the term itself. */
  run?: Run;
  /** In an engine: how many programs of the term were sent, and how many of those were declined. */
  runs?: { sent: number; declined: number };
}

export const isBad = ({ counterexample, failure, run }: Trial): boolean =>
  Boolean(counterexample ?? failure ?? run?.mismatch);

export const isDeclined = ({ result, failure }: Trial): boolean => !result && !failure;

export const isChanged = ({ term, result }: Trial): boolean =>
  result !== undefined && !sameExpr(term, result);

export type FaultKind = "wrong" | Failure["kind"];

export const kindOf = ({ failure }: Trial): FaultKind => failure?.kind ?? "wrong";

/** Whether a trial goes wrong as a bad one does. Two errors of an engine must also have the same words. */
export function isAlike(bad: Trial, other: Trial): boolean {
  return isBad(other) && kindOf(other) === kindOf(bad) &&
    (kindOf(bad) !== "refuses" || gistOf(bad.failure!) === gistOf(other.failure!));
}

/** Those of the terms that go wrong in the same way as a trial. */
export async function alike(subject: Subject, trial: Trial, terms: Expr[]): Promise<Trial[]> {
  return (await subject.try(terms, trial)).filter((other) => isAlike(trial, other));
}

const GIST_WORDS = 7;

/** The first plain words of a message. Short names and numbers are left out: `no column a in t1` gives `column`. */
function gistOf({ message }: Failure): string {
  return String(message.match(/\b[A-Za-z][a-z_]{2,}\b/g)?.slice(0, GIST_WORDS));
}

/** Waits for the subject's answers, or until the run is stopped. */
export function whenAnswered<T>(ask: () => Promise<T>[]): Promise<T[]> {
  checkpoint();
  const { promise: stopped, reject } = Promise.withResolvers<never>();
  return watching(Promise.race([Promise.all(ask()), stopped]), reject);
}

/** A term as the optimizer sees it. */
export function spelled(term: Expr): Term {
  if (!isLeaf(term)) return [term.operator.name, ...term.args.map(spelled)];
  if (term.kind !== "variable") return term.name;
  const [name, range] = splitName(term);
  return [name, term.sort.index > 0 && term.sort.name, range].filter(Boolean).join(":");
}
