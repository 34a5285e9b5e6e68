/** What the author of a domain writes. `V` is the type of its values. */

import type { Limits } from "../support/limits.ts";
import type { Term } from "../terms/term.ts";

/** A seeded source of numbers in [0, 1). */
export type Random = () => number;

/** The meanings of one operator, side by side. */
export interface Operator<V> {
  arity: number;
  /** The result, or `undefined` where there is none. */
  evaluate?(...args: V[]): V | undefined;
  /** An SMT-LIB term for the result, given terms for the arguments. */
  smt?(...args: string[]): string;
  /**
   * An SMT-LIB condition under which there is a result. The arguments' own conditions are added
   * to it, unless the operator is `lazy`.
   */
  smtDefined?(args: string[], argsDefined: string[]): string;
  /** Whether `evaluate` is also called with undefined arguments, as `if` must be. */
  lazy?: boolean;
  /** A few words for people and language models. */
  meaning?: string;
}

export interface SmtEncoding<V> {
  sort: string;
  literal(value: V): string;
  /** The Z3 tactic, if its default will not do. */
  tactic?: string;
  /** Z3's `rlimit` for one query: a measure of work that is the same on every machine. */
  rlimit?: number;
}

/** The paper's inputs to fast-forwarding. Rules are given as text, and are trusted. */
export interface FastForwarding {
  /** Known rules, over allowed and forbidden operators. */
  rules: readonly string[];
  /** Rules that define allowed operators through others. */
  exploratory: readonly string[];
  /** Operators that no result may mention. */
  forbidden: readonly string[];
  limits?: Partial<Limits>;
  /**
   * Set this if the rules hold only for some inputs, such as positive ones. A derivation then
   * proves nothing, and a merge of terms whose samples differ is no error.
   */
  conditional?: boolean;
}

/** `true`, or why there is no proof. */
export type Proof = true | string;

export interface DomainSpec<V> {
  name: string;
  description?: string;
  /** A name may have several arities. A named constant such as `PI` has arity 0. */
  operators: Record<string, Operator<V> | Operator<V>[]>;
  /** Other spellings on input, as in `{ from: "abs", arity: 1, to: "fabs" }`. */
  aliases?: readonly { from: string; arity: number; to: string }[];
  /** The value that an atom stands for, or `undefined` if it is no literal. */
  literal?(text: string): V | undefined;
  /** The text of a value, different for different values. The default is `String`. */
  show?(value: V): string;
  /** The literals that workloads use unless told otherwise. */
  constants?: readonly string[];
  /** Every value, if there are few: rules are then proved by trying them all. */
  values?: readonly V[];
  /** The values at which rules tend to fail. The default is `values`. */
  corners?: readonly V[];
  /** Draws a value. The default draws from `values`, or else from `corners`. */
  random?(random: Random): V;
  /** For approximate values: whether two are certainly different. */
  differ?(a: V, b: V): boolean;
  /** For approximate values: a key that equal values nearly always share. */
  fingerprint?(value: V): string | number;
  /** Whether the sides of a rule must be defined at the same inputs (the default), or need not. */
  agreement?: "everywhere" | "where-defined";
  /** The operators that e-graphs evaluate when their arguments are literals. */
  fold?: readonly string[];
  /** Another term that e-graphs add to a literal's class, such as `(~ 1)` for `-1`. */
  spell?(literal: string): Term | undefined;
  smt?: SmtEncoding<V>;
  /** A sound decision procedure. */
  prove?(lhs: Term, rhs: Term): Proof;
  fastForwarding?: FastForwarding;
}
