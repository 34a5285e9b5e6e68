/**
 * Enumeration finds candidates without an e-graph, among millions of terms.
 *
 * In go a domain and an alphabet: its variables, constants and operators. Out come candidates,
 * which are pairs of terms that agree on every sample input, best first. They are not proved.
 *
 * The bank, in this file, keeps one representative for each fingerprint, and larger
 * terms are built only from representatives. Say that it holds `a` and `0`. Building `(add a 0)`
 * gives a term that behaves as `a` does, so the bank notes the candidate `(add a 0) = a` and keeps
 * nothing. No term around `(add a 0)` is ever built. Later `(add (mul a b) 0)` is an instance of that
 * candidate, and is dropped without being evaluated.
 *
 * `enumerator.ts` decides which terms to build, by the weights in `alphabet.ts`, and `scores.ts`
 * puts the candidates in order.
 */

import { compareResults, refutes } from "../../language/comparison.ts";
import type { Domain } from "../../language/domain.ts";
import { Columns, type Input } from "../../language/evaluate.ts";
import {
  type Application,
  type Expr,
  type Head,
  isLeaf,
  type Leaf,
  sortsOf,
  type Variable,
  variablesIn,
} from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { PatternTrie } from "../../language/pattern_trie.ts";
import { commutes } from "../../language/properties.ts";
import { mixedInputs } from "../../language/sampler.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import { Representatives } from "./representatives.ts";

const [MATCHING_INPUTS, TESTING_INPUTS] = [64, 192];

/** Two terms that agree on every sample, and so may be the sides of a rule. */
export interface Candidate {
  later: Expr;
  earlier: Expr;
  /** Set if one of them has a value at some input where the other has none. */
  refines?: boolean;
}

/** An application that a bank has built, with its number. A map from millions of terms to numbers would be slow. */
interface Built extends Application {
  id: number;
}

/** What a pattern equals, and the pattern's variables. */
interface Equality {
  other: Expr;
  variables: Variable[];
}

export interface BankOptions {
  /** The inputs to compare terms at, random ones first; the default suits any term. */
  inputs?: readonly Input[];
  /** Variables that the inputs restrict, as to a > 0. `(abs a) = a` then says nothing of other terms in the place of `a`. */
  fixed?: readonly Variable[];
  /** Keeps the terms that have a value at no random input, such as `(sqrt (neg (abs a)))`. They give many dull candidates. */
  keepsNarrow?: boolean;
  /** Keeps terms apart that have values at different inputs, as a condition may make up for that. */
  strict?: boolean;
  /** Whether two terms are known to differ, though the inputs do not show it. */
  differ?(candidate: Candidate): boolean;
}

export class Bank {
  /** The candidates that are no instance of an earlier one. The caller takes them from here. */
  readonly candidates: Candidate[] = [];
  readonly #representatives: Representatives;
  /** The candidates so far, by one of their sides. A term that is an instance of one needs no evaluating. */
  readonly #known = new PatternTrie<Equality>((operator) => this.commutes(operator));
  readonly #tests: Columns;
  /** For each term that was built, by its head and arguments: the kept one that it equals. */
  readonly #equal = new Map<number | string | Leaf, Expr>();
  readonly #leafIds = new Map<Leaf, number>();
  readonly #commuting: Set<NamedOperator>;
  #built = 0;

  constructor(
    readonly domain: Domain,
    readonly variables: readonly Variable[],
    private options: BankOptions = {},
  ) {
    const sorts = sortsOf(variables);
    const { inputs = mixedInputs(sorts, MATCHING_INPUTS + TESTING_INPUTS) } = options;
    this.#representatives = new Representatives(
      domain,
      variables,
      inputs.slice(0, MATCHING_INPUTS),
      options.keepsNarrow,
    );
    this.#tests = new Columns(variables, inputs.slice(0, MATCHING_INPUTS + TESTING_INPUTS));
    this.#commuting = new Set(domain.operators.filter((operator) => commutes(domain, operator)));
  }

  /** Whether samples say that the order of two arguments does not matter. */
  commutes(operator: NamedOperator): boolean {
    return this.#commuting.has(operator);
  }

  /**
   * Builds a term from kept ones. Gives the kept term that stands for it, which is itself if it is
   * unlike all before it; or none, if it has no value or reduces to a term that is not here.
   */
  build(head: Head, args: readonly Expr[] = []): Expr | undefined {
    occasionalCheckpoint();
    const key = this.#key(head, args);
    let equal = this.#equal.get(key);
    if (equal) return equal;
    const term = this.#make(head, args);
    const literal = term.operator?.folds ? this.domain.fold(term.operator, args) : undefined;
    const followsFromKnown = ({ other, variables }: Equality, terms: readonly Expr[]) => {
      const bound = (leaf: Leaf) => terms[variables.indexOf(leaf as Variable)];
      equal = this.#lookUp(other, bound);
      return equal !== undefined || atomsWith(other, bound) < term.atoms;
    };
    if (literal !== undefined) equal = this.build(literal);
    else if (!this.#known.some(term, followsFromKnown)) equal = this.#compare(term);
    if (equal) this.#equal.set(key, equal);
    return equal;
  }

  /** Counts from 0, in the order of building. */
  idOf(term: Expr): number {
    return isLeaf(term) ? this.#leafIds.get(term)! : (term as Built).id;
  }

  #make(head: Head, args: readonly Expr[]): Leaf | Built {
    const id = this.#built++;
    if ("kind" in head) {
      this.#leafIds.set(head, id);
      return head;
    }
    const atoms = args.reduce((sum, arg) => sum + arg.atoms, 1);
    return { kind: "application", operator: head, args, sort: head.gives, atoms, id };
  }

  #key(head: Head, args: readonly Expr[]): number | string | Leaf {
    if ("kind" in head) return head;
    if (args.length > 2 || head.index >= 512) {
      return `${head.index} ${args.map((arg) => this.idOf(arg))} `;
    }
    const [a, b] = [this.idOf(args[0]), this.idOf(args.at(-1)!)];
    const [low, high] = a > b && this.commutes(head) ? [b, a] : [a, b];
    return high < 2 ** 22 && low < 2 ** 22
      ? (low * 2 ** 22 + high) * 512 + head.index
      : `${head.index} ${low} ${high} `;
  }

  #lookUp(term: Expr, bound: (leaf: Leaf) => Expr | undefined): Expr | undefined {
    if (isLeaf(term)) return bound(term) ?? this.#equal.get(term);
    const found = term.args.map((arg) => this.#lookUp(arg, bound));
    return found.includes(undefined)
      ? undefined
      : this.#equal.get(this.#key(term.operator, found as Expr[]));
  }

  /** The earlier term that can stand for this one. Failing that the term itself, unless it never has a value. */
  #compare(term: Expr): Expr | undefined {
    const found = this.#representatives.of(term);
    if (!found) return undefined;
    let narrower: Expr | undefined;
    for (const earlier of found.matches.sort((a, b) => this.idOf(a) - this.idOf(b))) {
      const relation = this.#relation(term, earlier);
      if (relation === "differs" || this.options.differ?.({ later: term, earlier })) continue;
      if (this.options.strict && relation !== "same") continue;
      if (relation === "wider") {
        // Under refinement a rule leads to the term with more values, and is no use if that is larger.
        if (this.domain.agreement !== "refines" || term.atoms <= earlier.atoms) {
          narrower ??= earlier;
        }
        continue;
      }
      this.candidates.push({ later: term, earlier, refines: relation !== "same" });
      // If a = 0 at all inputs, no rule can say `a ==> 0`. So `a` is kept, and `(add a b) = b` is found later.
      if (this.options.fixed?.includes(term as Variable)) break;
      // Instances of a refinement are still evaluated, as one may equal a simpler term than its right side.
      if (relation === "same" || earlier.args.length === 0) this.#noteEquality(term, earlier);
      if (relation === "same" && earlier.atoms >= term.atoms) this.#noteEquality(earlier, term);
      return earlier;
    }
    if (narrower) this.candidates.push({ later: term, earlier: narrower, refines: true });
    found.keep();
    return term;
  }

  #noteEquality(pattern: Expr, other: Expr): void {
    const [variables, needed] = [pattern, other].map((side) =>
      variablesIn(side).filter((variable) =>
        this.variables.includes(variable) && !this.options.fixed?.includes(variable)
      )
    );
    if (!isLeaf(pattern) && needed.every((variable) => variables.includes(variable))) {
      this.#known.add(pattern, { other, variables }, variables);
    }
  }

  /** How the inputs at which a term has a value compare with another's, if their values agree. */
  #relation(term: Expr, other: Expr): "same" | "narrower" | "wider" | "differs" {
    const { domain } = this;
    const [ours, theirs] = [this.#tests.of(term), this.#tests.keep(other)];
    let [narrower, wider] = [false, false];
    for (let row = 0; row < ours.length; row++) {
      const comparison = compareResults(ours[row], theirs[row], term.sort);
      narrower ||= comparison === "only right";
      wider ||= comparison === "only left";
      // They differ if neither could be the left side of a rule.
      const refutesBoth = domain.agreement === "refines"
        ? comparison === "different" || (narrower && wider)
        : refutes(comparison, domain.agreement);
      if (refutesBoth) return "differs";
    }
    return wider ? "wider" : narrower ? "narrower" : "same";
  }
}

function atomsWith(term: Expr, bound: (leaf: Leaf) => Expr | undefined): number {
  if (isLeaf(term)) return bound(term)?.atoms ?? 1;
  return term.args.reduce((sum, arg) => sum + atomsWith(arg, bound), 1);
}
