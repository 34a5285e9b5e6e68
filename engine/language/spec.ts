/** What the author of a domain writes. `V` is the type of its values. */

import type { Limits } from "../support/limits.ts";
import type { Programs } from "./programs.ts";
import type { Draw } from "./shapes/draw.ts";
import type { Term } from "./terms/term.ts";

/** A seeded source of numbers in [0, 1). */
export type Random = () => number;

/** What `evaluate` returns where it cannot tell the result. Such an input refutes and proves nothing. */
export const UNSURE: unique symbol = Symbol("unsure");

/** The meanings of one operator, side by side. */
export interface Operator<V> {
  arity: number;
  /** Its sorts, as in `"Int Int -> Bool"`, where `?s` would be any. A list overloads it. */
  signature?: string | readonly string[];
  /** The result, or `undefined` where there is none. */
  evaluate?(...args: V[]): V | undefined;
  /** An SMT-LIB term for the result, given terms for the arguments. */
  smt?(...args: string[]): string;
  /**
   * An SMT-LIB condition under which there is a result. The arguments' own conditions are added
   * to it, unless the operator is `lazy`.
   */
  smtDefined?(args: string[], argsDefined: string[]): string;
  /**
   * Set this if there is no result at some arguments that neither `smtDefined` nor the corners show, as
   * for `tan` at a right angle. E-graphs otherwise take the operator to have one at all arguments.
   */
  partial?: boolean;
  /** Whether `evaluate` is also called with undefined arguments, as `if` must be. */
  lazy?: boolean;
  /** Whether its last argument may be repeated, up to 16 arguments in all. */
  variadic?: boolean;
  /** For a lazy operator whose first argument chooses the result: which argument, from 0. */
  picks?(first: V): number | undefined;
  /** A few words for people and language models. */
  meaning?: string;
}

/** How Z3 is run. */
export interface SolverSpec {
  /** The Z3 tactic, if its default will not do. */
  tactic?: string;
  /** Tactics to try in turn on a query that the first leaves open. */
  fallbacks?: readonly string[];
  /** Z3's `rlimit` for one attempt: a measure of work that is the same on every machine. */
  rlimit?: number;
  /** Declarations and definitions that the encodings rely on. */
  prelude?: string;
  /** Set this if the encoding leaves much open. Z3 is then asked only where `prove` has failed. */
  lastResort?: boolean;
  /** Set this if the encoding is exact, and `prove` is only a shortcut that saves starting Z3. */
  proveFirst?: boolean;
}

export interface SmtSort<V> {
  sort: string;
  literal(value: V): string;
  /** The value that a term in Z3's model stands for. The default reads a number as a literal. */
  read?(term: Term): V | undefined;
  /** A formula that says that a term is true, if the sort has `truth` and no list of `values`. */
  truth?(term: string): string;
}

export interface SmtEncoding<V> extends SmtSort<V>, SolverSpec {}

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

/** A term at one choice of sorts. A variable or a literal has no `args`. */
export interface SortedTerm {
  name: string;
  sort: string;
  args: readonly SortedTerm[];
  isVariable: boolean;
}

export interface SortedRule {
  lhs: SortedTerm;
  rhs: SortedTerm;
  condition?: SortedTerm;
  agreement: Agreement;
}

export interface Demonstration {
  script: string;
  /** What to look for in its output, if that is not plain. */
  note?: string;
  /** How poorly it shows the fault; 0 by default. People see a counterexample with the least. */
  doubt?: number;
}

/**
 * A property of values without which some valid rules are no equalities. `(join anti false ?l ?r)` has the
 * rows of `?l` in any order, so the two are equal only if `?l` has no order. A rule fires only where its
 * variables have the traits that it needs.
 *
 * Every atom has every trait. An operator's result has it if each argument does, unless it is listed here.
 */
export interface Trait<V> {
  /** The one sort whose values can lack the trait. By default those of any sort can. */
  sort?: string;
  /** Operators whose result may lack the trait, whatever their arguments. */
  lostBy: readonly string[];
  /** Operators whose result has the trait, whatever their arguments. */
  givenBy?: readonly string[];
  /** The variables that must have the trait for a valid rule to be an equality. */
  neededIn(rule: SortedRule): readonly string[];
  /** The variables of a goal that a derivation must not take to have the trait. The default is none. */
  openIn?(goal: SortedRule): readonly string[];
  /** Whether a sample has the trait. The default is that all do. */
  has?(value: V): boolean;
}

/**
 * What a valid rule's sides owe each other where one has no value, strongest first: to have none
 * together; the right to have one wherever the left has; nothing.
 */
export const AGREEMENTS = ["everywhere", "refines", "where-defined"] as const;
export type Agreement = (typeof AGREEMENTS)[number];

/** One kind of value. */
export interface SortSpec<V> {
  /** The value that an atom stands for, or `undefined` if it is no literal. */
  literal?(text: string): V | undefined;
  /** Which numbers are literals, as in "from -128 to 255". Any other number is then an error. */
  range?: string;
  /** The text of a value, different for different values. */
  show?(value: V): string;
  /** Every value, if there are few: rules are then proved by trying them all. */
  values?: readonly V[];
  /** The values at which rules tend to fail. The default is `values`. */
  corners?: readonly V[];
  /** Draws a value. The default draws from `values`, or else from `corners`. */
  random?(random: Random): V;
  /**
   * For values with a shape: makes one, of lists, plain objects and cells. Rules are then checked for all
   * cells at every shape up to a size. It also gives `random`, `corners` and `show` their defaults.
   */
  draw?(from: Draw): V;
  /** For approximate values: whether two are certainly different. For sets of allowed results: whether `b` allows more. */
  differ?(a: V, b: V): boolean | typeof UNSURE;
  /** A key that equal values share, in place of their structure; with `differ`, nearly always. */
  fingerprint?(value: V): string | number;
  /** Which values a condition holds at. A sort of `false` and `true` needs none. */
  truth?(value: V): boolean | typeof UNSURE;
  smt?: SmtSort<V>;
}

/** A domain with one sort describes it at the top level, and one with several in `sorts`. */
export interface DomainSpec<V> extends SortSpec<V> {
  name: string;
  description?: string;
  /** A name may have earlier sorts as its parameters, as in `Vec<Int>`. */
  sorts?: Record<string, SortSpec<V>>;
  /** A name may have several arities or signatures. A named constant such as `PI` has arity 0. */
  operators: Record<string, Operator<V> | Operator<V>[]>;
  /** Other spellings on input, as in `{ from: "abs", arity: 1, to: "fabs" }`. */
  aliases?: readonly { from: string; arity: number; to: string }[];
  /** Operators that are read, but that workloads and prompts have only on request. */
  inputOnly?: readonly string[];
  /** Operators that users would expect and the domain lacks, each with the reason. */
  leftOut?: Readonly<Record<string, string>>;
  /** The literals that workloads use unless told otherwise. */
  constants?: readonly string[];
  /** The default is `everywhere`. */
  agreement?: Agreement;
  /** The operator that joins two conditions. Among few truth values, it is found by trying. */
  conjunction?: string;
  /** Where many values are true: the operators that give only one true value, such as `1`. */
  predicates?: readonly string[];
  /** The operators whose constants the users of its rules will fold, so that no rule is needed for that. */
  fold?: readonly string[];
  /** The operators that programs use most, commonest first. Searches try those first. The default is `fold`. */
  common?: readonly string[];
  /** Another term that e-graphs add to a literal's class, such as `(~ 1)` for `-1`. */
  spell?(literal: string): Term | undefined;
  /**
   * For `--format egg-project`, folding in Rust: a module with `is_literal(&str) -> bool` and
   * `fold(op: &str, args: &[&str]) -> Option<String>`. For the operator `""`, that may give a literal's one spelling. Few values need none.
   */
  rust?: string;
  smt?: SmtEncoding<V>;
  /** How Z3 is run; a domain with one sort may say that in `smt`. */
  solver?: SolverSpec;
  /**
   * A sound decision procedure. One that does not read `claim.agreement` is trusted for the
   * domain's own agreement and weaker ones.
   */
  prove?(lhs: Term, rhs: Term, claim?: { condition?: Term; agreement: Agreement }): Proof;
  /**
   * Which case of a proof an application is in, such as the signs of its arguments. After `prove`
   * succeeds, inputs are sought for each case, and the rule is tested at those.
   */
  caseOf?(args: V[]): string;
  /** SMT-LIB scripts that prove a rule if none of them is satisfiable; or why there are none. */
  obligations?(rule: SortedRule): readonly string[] | string;
  /**
   * Ways for a rule to go wrong that no value shows, such as a database's planner dividing too soon. Unless
   * each has an SMT-LIB `script` that is unsatisfiable, the rule is unknown, and `why` is the reason.
   */
  hazards?(rule: SortedRule): readonly { why: string; script?: string }[];
  /** The least size at which the bounded check can tell anything. The default is the largest literal that is a plain number of a sort with `draw`. */
  leastSize?(rule: SortedRule): number;
  /** What the bounded check covers at a size, if `draw` limits more than lengths: "3 rows of at most 3 columns". The default is "size 3". */
  bound?(size: number): string;
  /**
   * Conditions that searches try: patterns, whose variables stand for parts of a rule. `(fits ?a ?b) for (plus ?a ?b)`
   * is tried only on the operands of a `plus`. Where values have shapes, no other condition is tried.
   */
  facts?: readonly string[];
  /** A program that shows a counterexample outside Enumo; undefined if it would not show this one. */
  demonstrate?(rule: SortedRule, values: ReadonlyMap<string, V>): Demonstration | undefined;
  /** Whole programs and their right outputs, for `audit --run`. */
  programs?: Programs<SortedTerm>;
  /** By name: what must be known of a term before certain rules fire on it. */
  traits?: Readonly<Record<string, Trait<V>>>;
  /**
   * Whether a valid rule's sides are interchangeable wherever both have a value, and its variables have the
   * traits that it needs. E-graphs use no other rule. The default is that all are.
   */
  isEquality?(rule: SortedRule): boolean;
  fastForwarding?: FastForwarding;
  /**
   * The same language with values that this one does not tell apart, such as NaNs by their bits. A valid
   * rule that samples refute there is said to hold `upTo` that.
   */
  finer?: { upTo: string; spec: DomainSpec<unknown> | SortedDomainSpec };
}

// deno-lint-ignore no-explicit-any -- each sort has a type of its own, which its author annotates
type Mixed = any;

/** An operator of a domain with several sorts; its signature gives its arity. */
export interface SortedOperator extends Omit<Operator<Mixed>, "arity"> {
  signature: string | readonly string[];
}

export interface SortedDomainSpec
  extends Omit<DomainSpec<Mixed>, keyof SortSpec<Mixed> | "operators"> {
  sorts: Record<string, SortSpec<Mixed>>;
  operators: Record<string, SortedOperator | SortedOperator[]>;
}
