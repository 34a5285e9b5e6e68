/**
 * Support has what every other folder may use, and knows nothing of terms: errors, limits, files,
 * lists, fractions, and the stopwatch.
 *
 * This file has the errors that are the input's fault. A reader finds something wrong at an offset,
 * `Source.error` turns that into an `InputError` with a place, and the command prints it with no
 * stack trace:
 *
 *     mine.rules:12:9: "min" takes 2 arguments in halide, but has 3
 */

/** A place in a text. `line` and `column` count from 1. */
export interface Place {
  file: string;
  line: number;
  column: number;
  /** The text of that line. */
  text: string;
}

const CONTEXT = 60;

export class InputError extends Error {
  override name = "InputError";

  constructor(readonly reason: string, readonly place?: Place) {
    super(
      place ? `${place.file}:${place.line}:${place.column}: ${reason}\n${caret(place)}` : reason,
    );
  }
}

/**
 * One line in a chain of equal terms: a term, and the rule that made it from the line before. The
 * first line has no `rule`.
 */
export interface Step {
  term: string;
  /** A rule's text, or `constant folding`, `assumption` or `an earlier merge`. */
  rule?: string;
  direction?: "forward" | "backward";
  /** For a conditional rule: a chain from each conjunct of its condition to something true. */
  conditions?: Step[][];
  /** For a rule with variables for literals: what it computed from them. */
  computed?: { term: string; value: string }[];
  /** Set on the first step that changes the term's value: the input at which it does, and why. */
  fault?: string;
}

/** Rules made two things equal that are not. */
export class ConflictError extends InputError {
  override name = "ConflictError";
  /** How the rules got from one to the other. */
  readonly steps?: Step[];
  /** Whether `rule` is false, or met a term with no value; absent where that cannot be told. */
  readonly culprit?: "false rule" | "no value";

  /** `terms` are the two, `evidence` says how they differ, and `rule` is the one to blame. */
  constructor(
    readonly terms: [string, string],
    readonly evidence: string,
    readonly rule?: string,
    chain?: { steps: Step[]; culprit?: "false rule" | "no value"; text: string },
  ) {
    super(
      `the rules merge ${terms[0]} and ${terms[1]}, ${evidence}${
        chain ? `\n${chain.text.replace(/^/gm, "    ")}` : ""
      }`,
    );
    [this.steps, this.culprit] = [chain?.steps, chain?.culprit];
  }
}

function caret({ text, column }: Place): string {
  const start = Math.max(0, column - 1 - CONTEXT);
  const shown = text.slice(start, column + CONTEXT).replace(/[\p{Cc}\s]/gu, " ");
  return `    ${shown}\n    ${" ".repeat(column - 1 - start)}^`;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Why a file operation failed, without the system call that Deno appends. */
export function fileFault(error: unknown): string {
  return messageOf(error).replace(/ \(os error \d+\).*/s, "").toLowerCase();
}

/** "1 rule", "2 rules". */
export function plural(count: number, noun: string, nouns = `${noun}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? noun : nouns}`;
}

/** The result of `work`, or the error if it is the input's fault. */
export function attempt<T>(work: () => T): T | InputError {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/**
 * Thrown by the engine from inside a domain's evaluator, as when a bounded check runs out of
 * budget. It passes through, and is not reported as a bug in the domain.
 */
export class Interruption extends Error {}
