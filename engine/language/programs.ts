/**
 * What a domain supplies for `audit --run`, which checks an engine that can only be run, such as a
 * database. The domain makes a whole program of a term, with data, and judges the engine's output.
 * `(distinct r)` may become a table of three rows and `SELECT DISTINCT a FROM t1`.
 */

/** `T` is the type of terms. */
export interface Programs<T> {
  /** The sort of whole programs. About half of the terms have it. */
  sort: string;
  /** The literals that terms have besides the corners. */
  literals: readonly string[];
  /** The names that `--dialect` takes. The first is the default. */
  dialects: readonly string[];
  /** Each term is run with so many seeds in a row. */
  runsPerTerm: number;
  /**
   * The seed decides the data, the spellings and what the variables stand for. Similar terms should get
   * similar programs from one seed, so that a fault survives shrinking. Undefined if the term makes no
   * program whose output can be judged. If `spellings` are given, it has those where it can, and no others.
   */
  of(
    term: T,
    seed: number,
    dialect: string,
    spellings?: readonly string[],
  ): WholeProgram | undefined;
}

export interface WholeProgram {
  /** What the adapter gets, as one line of JSON. */
  request: object;
  /** The same as text that a person can paste. */
  script: string;
  /** Its unusual spellings, such as `FETCH FIRST` for a limit. A fault that needs one is a fault of its own. */
  spellings: readonly string[];
  /** If the term is only a part of the program: the rest, with a variable in its place, as in `(filter p r)`. */
  frame?: string;
  /** Whether an engine may stop it with an error. */
  mayFail: boolean;
  /** Undefined if the output is right. Throws an `InputError` if the answer has no output that can be read. */
  judge(answer: Readonly<Record<string, unknown>>): Mismatch | undefined;
  /** Programs of the same term with less data or plainer spellings, smallest first. */
  smaller(): Iterable<WholeProgram>;
}

/** A right output and the engine's, as text. */
export interface Mismatch {
  expected: string;
  got: string;
}
