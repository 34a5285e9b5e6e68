/**
 * Enumeration finds candidates without an e-graph, among millions of terms.
 *
 * In go a domain and an alphabet: its variables, constants and operators. Out come candidates,
 * which are pairs of terms that agree on every sample input, best first. They are not proved.
 *
 * The bank, in this file, keeps one representative for each behaviour on the samples, and larger
 * terms are built only from representatives. Say that it holds `a` and `0`. Building `(add a 0)`
 * gives a term that behaves as `a` does, so the bank notes the candidate `(add a 0) = a` and keeps
 * nothing. No term around `(add a 0)` is ever built. Later `(add (mul a b) 0)` is an instance of that
 * candidate, and is dropped without being evaluated.
 *
 * `enumerator.ts` decides which terms to build, by the weights in `alphabet.ts`, and `scores.ts`
 * puts the candidates in order.
 */

import { Columns } from "../../language/columns.ts";
import { compareResults, refutes } from "../../language/comparison.ts";
import type { Domain, NamedOperator } from "../../language/domain.ts";
import { commutes } from "../../language/properties.ts";
import { type Input, mixedInputs } from "../../language/sample_inputs.ts";
import { occasionalCheckpoint } from "../../support/checkpoint.ts";
import type { Built, Candidate } from "./built.ts";
import { KnownEqualities, type Visitor } from "./known_equalities.ts";
import { Representatives } from "./representatives.ts";

const [MATCHING_INPUTS, TESTING_INPUTS] = [64, 192];

export interface BankOptions {
  /** The inputs to compare terms at, random ones first; the default suits any term. */
  inputs?: readonly Input[];
  /** Variables that the inputs restrict, so that a candidate says nothing of other terms in their place. */
  fixed?: readonly string[];
  /** Keeps the terms that have a value only at some corner. Any two of them tend to be equal. */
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
  readonly #known: KnownEqualities;
  readonly #tests: Columns;
  /** For each term that was built, by its head and arguments: the kept one that it equals. */
  readonly #equal = new Map<number | string, Built>();
  readonly #commuting: Set<NamedOperator>;
  #built = 0;

  constructor(
    readonly domain: Domain,
    readonly variables: readonly string[],
    private options: BankOptions = {},
  ) {
    const sorts = variables.map((variable) => domain.sortOf(variable));
    const { inputs = mixedInputs(sorts, MATCHING_INPUTS + TESTING_INPUTS), fixed = [] } = options;
    this.#representatives = new Representatives(
      domain,
      variables,
      inputs.slice(0, MATCHING_INPUTS),
      options.keepsNarrow,
    );
    this.#tests = new Columns(domain, variables, inputs.slice(0, MATCHING_INPUTS + TESTING_INPUTS));
    this.#commuting = new Set(domain.operators.filter((operator) => commutes(domain, operator)));
    const free = variables.filter((variable) => !fixed.includes(variable));
    this.#known = new KnownEqualities(free, (operator) => this.commutes(operator));
  }

  /** Whether samples say that the order of two arguments does not matter. */
  commutes(operator: NamedOperator): boolean {
    return this.#commuting.has(operator);
  }

  /**
   * Builds a term from kept ones. Gives the kept term that stands for it, which is itself if it is
   * unlike all before it; or none, if it has no value or reduces to a term that is not here.
   */
  build(head: Built["head"], args: readonly Built[] = []): Built | undefined {
    occasionalCheckpoint();
    const key = this.#key(head, args);
    let equal = this.#equal.get(key);
    if (equal) return equal;
    const term = this.#make(head, args);
    const literal = this.#folded(term);
    const followsFromKnown: Visitor = (pattern, bound) => {
      equal = this.#lookUp(pattern, bound);
      return equal !== undefined || atomsWith(pattern, bound) < term.atoms;
    };
    if (literal !== undefined) equal = this.build(literal);
    else if (!this.#known.some(term, followsFromKnown)) equal = this.#compare(term);
    if (equal) this.#equal.set(key, equal);
    return equal;
  }

  #make(head: Built["head"], args: readonly Built[]): Built {
    const sort = typeof head === "string" ? this.domain.sortOf(head) : head.gives;
    const atoms = args.reduce((sum, arg) => sum + arg.atoms, 1);
    this.#built++;
    return { id: this.#built - 1, sort, head, args, atoms };
  }

  #key(head: Built["head"], args: readonly Built[]): number | string {
    if (typeof head === "string") return head;
    if (args.length > 2 || head.index >= 512) return `${head.index} ${args.map(({ id }) => id)} `;
    const [a, b] = [args[0].id, args.at(-1)!.id];
    const [low, high] = a > b && this.commutes(head) ? [b, a] : [a, b];
    return high < 2 ** 22 && low < 2 ** 22
      ? (low * 2 ** 22 + high) * 512 + head.index
      : `${head.index} ${low} ${high} `;
  }

  /** The literal that an e-graph would fold the term to. */
  #folded({ head, args, sort }: Built): string | undefined {
    const { domain } = this;
    if (typeof head === "string") return undefined;
    const isLiteral = ({ head }: Built) =>
      typeof head === "string" && domain.leaf(head).kind === "literal";
    if (!args.every(isLiteral) || !domain.spec.fold?.includes(head.name)) return undefined;
    const values = args.map((arg) => domain.constant(arg.head as string));
    return domain.literalOf(domain.apply(head, values), sort);
  }

  #lookUp({ head, args }: Built, bound: (atom: string) => Built | undefined): Built | undefined {
    if (typeof head === "string") return bound(head) ?? this.#equal.get(head);
    const found = args.map((arg) => this.#lookUp(arg, bound));
    return found.includes(undefined)
      ? undefined
      : this.#equal.get(this.#key(head, found as Built[]));
  }

  /** The earlier term that can stand for this one; else itself, if it ever has a value. */
  #compare(term: Built): Built | undefined {
    const found = this.#representatives.of(term);
    if (!found) return undefined;
    let narrower: Built | undefined;
    for (const earlier of found.matches) {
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
      // A rule cannot replace a bare variable, so it has to say what becomes of the terms around it.
      if (this.options.fixed?.includes(term.head as string)) break;
      // An instance of a refinement may equal something simpler than the instance of its result.
      if (relation === "same" || earlier.args.length === 0) this.#known.add(term, earlier);
      if (relation === "same" && earlier.atoms >= term.atoms) this.#known.add(earlier, term);
      return earlier;
    }
    if (narrower) this.candidates.push({ later: term, earlier: narrower, refines: true });
    found.keep();
    return term;
  }

  /** How the inputs at which a term has a value compare with another's, if their values agree. */
  #relation(term: Built, other: Built): "same" | "narrower" | "wider" | "differs" {
    const { domain } = this;
    const [ours, theirs] = [this.#tests.of(term), this.#tests.keep(other)];
    let [narrower, wider] = [false, false];
    for (const [i, a] of ours.entries()) {
      const comparison = compareResults(a, theirs[i], term.sort);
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

function atomsWith({ head, args }: Built, bound: (atom: string) => Built | undefined): number {
  if (typeof head === "string") return bound(head)?.atoms ?? 1;
  return args.reduce((sum, arg) => sum + atomsWith(arg, bound), 1);
}
