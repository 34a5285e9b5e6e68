/** One claim of an egglog rule as a draft: its facts become definitions and guards. `egglog_terms.ts` reads its terms. */

import { headOf, itemsOf, type Syntax, termOf } from "../../language/terms/syntax.ts";
import {
  atomsOf,
  CONST,
  measure,
  operandsWithin,
  showTerm,
  type Term,
  variablesOf,
} from "../../language/terms/term.ts";
import { distinctBy } from "../../support/collections.ts";
import type { Source } from "../../support/source.ts";
import { syntaxesOf } from "../guards.ts";
import type { Draft, Test } from "./draft.ts";
import { type Claim, PRIMITIVE } from "./egglog_claims.ts";
import { COMPARISONS, isKnownPrimitive } from "./egglog_primitives.ts";
import { argumentsOf, isPrimitiveSort, type Scope } from "./egglog_scope.ts";
import { EgglogTerms } from "./egglog_terms.ts";

export class EgglogRule {
  /** What must hold for the primitives not to fail, and what the facts say. */
  readonly #guards: Test[] = [];
  readonly #terms: EgglogTerms;
  /** Whether a names file has said what one of its facts means. */
  #hasDefinedFact = false;

  constructor(source: Source, private scope: Scope, private claim: Claim) {
    this.#terms = new EgglogTerms(source, scope, claim, this.#guards);
  }

  draft(): Draft {
    const { kind, facts, name, written, isChanged } = this.claim;
    const sides = kind === "union" ? this.#union(facts, this.claim.sides) : this.claim.sides;

    const others = facts.filter((fact) => !this.#defines(fact, false));
    // A fact to show may use names that the premises compute.
    const premises = kind === "fact" ? others.filter((fact) => !this.#defines(fact, true)) : others;
    // The premises tell which variables of the fact to show are primitives, so they come first.
    if (kind === "fact") { for (const fact of premises.splice(0)) this.#fact(fact); }
    const lhs = this.#terms.read(sides[0]);
    const matched = new Set(Array.from(this.#terms.variables.values(), ({ name }) => name));
    // `(= k (+ j 1))` tests `k` if the left side has it, and else defines it.
    const tests = premises.filter((fact) => !this.#defines(fact, true));
    const rhs = kind === "fact" ? lhs : this.#terms.read(sides[1], lhs.sort);
    for (const fact of tests) this.#fact(fact);
    for (const definition of this.#terms.defined.values()) this.#exists(definition);

    const strays = [rhs.syntax, ...this.#guards.flatMap(syntaxesOf)]
      .flatMap((syntax) => variablesOf(termOf(syntax))).filter((name) => !matched.has(name));
    const isImplication = kind === "fact" ||
      (strays.length > 0 && (this.#hasDefinedFact || this.#mergesParts(strays)));
    if (strays.length > 0 && !isImplication) {
      throw this.#terms.refuse(`${strays[0]} is not on its left side`);
    }
    if (kind === "birewrite" && this.#terms.computes) {
      throw this.#terms.refuse("it computes, and so cannot go both ways");
    }
    const variables = [...this.#terms.variables.values()].filter(({ name }) =>
      isImplication || matched.has(name)
    );
    const keyOf = (test: Test) => Object.keys(test)[0] + showTerm(syntaxesOf(test).map(termOf));
    const marks = variables.flatMap(({ name, sort = "" }) => [
      ...Object.hasOwn(this.scope.names.domain.spec.sorts ?? {}, sort) ? [`${name}:${sort}`] : [],
      ...isPrimitiveSort(sort) ? [name + CONST] : [],
    ]);
    return {
      offset: this.claim.offset,
      name,
      written: isImplication || (isChanged && kind !== "birewrite") ? written : undefined,
      isImplication,
      lhs: lhs.syntax,
      rhs: rhs.syntax,
      guards: distinctBy(this.#guards, keyOf),
      marks,
      integers: variables.filter(({ sort }) => sort === "i64").map(({ name }) => name),
      bidirectional: kind === "birewrite",
    };
  }

  /**
   * Whether the facts match each of these variables, and have no table that may relate them in some
   * unknown way. `(rule ((= (Add a b) (Add a c))) ((union b c)))` says that `a + b = a + c` implies `b = c`.
   */
  #mergesParts(variables: string[]): boolean {
    const { kind, facts } = this.claim;
    const inFacts = atomsOf(facts.map(termOf)).map((atom) => this.#terms.variables.get(atom)?.name);
    return kind === "union" && variables.every((name) => inFacts.includes(name)) &&
      this.#guards.every((guard) => !("call" in guard));
  }

  /** The two terms of a `union`, with the one that its facts match first. */
  #union(facts: Syntax[], sides: Syntax[]): Syntax[] {
    const inFacts = new Set(facts.flatMap((fact) => operandsWithin(termOf(fact))).map(showTerm));
    // The facts may have both sides: in `(= e (Add a b))`, `e` stands for the larger and `a` for a part.
    const definitions = facts.filter((fact) => headOf(fact) === "=").map((fact) =>
      itemsOf(fact).slice(1).map(termOf)
    );
    const size = (side: Term) =>
      !inFacts.has(showTerm(side)) ? 0 : Math.max(
        ...[[side], ...definitions.filter((pair) => pair.includes(side))].flat().map((term) =>
          measure("atoms", term)
        ),
      );
    const sizes = sides.map((side) => size(termOf(side)));
    const at = sizes[1] > sizes[0] ? 1 : 0;
    if (sizes[at] === 0) {
      throw this.#terms.refuse("it does not match either of the terms that it merges");
    }
    return [sides[at], sides[1 - at]];
  }

  /** Takes a fact of the form `(= name term)` as a definition, if the name is free to have one. */
  #defines(fact: Syntax, computed: boolean): boolean {
    const sides = argumentsOf(fact);
    if (fact.isOwn || headOf(fact) !== "=" || sides.length !== 2) return false;
    const at = sides.findIndex((side) =>
      "atom" in side && !side.isOwn && this.#terms.isFree(side.atom)
    );
    if (at < 0) return false;
    const [name, term] = [headOf(sides[at])!, sides[1 - at]];
    const isCall = "items" in term && !this.#isConstructed(term);
    if (isCall !== computed || this.#mentions(term, name)) return false;
    this.#terms.defined.set(name === "_" ? `_ ${fact.offset}` : name, term);
    return true;
  }

  #isConstructed(term: Syntax): boolean {
    return term.isOwn || headOf(term) === PRIMITIVE || this.scope.isConstructor(term);
  }

  #mentions(syntax: Syntax, name: string): boolean {
    if ("items" in syntax) return syntax.items.some((item) => this.#mentions(item, name));
    const definition = this.#terms.defined.get(syntax.atom);
    return syntax.atom === name || (definition !== undefined && this.#mentions(definition, name));
  }

  #fact(fact: Syntax): void {
    const [head, [, ...args]] = [headOf(fact) ?? "", itemsOf(fact)];
    const signature = this.scope.signatures.get(head);
    if (fact.isOwn) {
      this.#hasDefinedFact = true;
      return void this.#guards.push({ holds: this.#terms.read(fact).syntax });
    }
    if ("atom" in fact || signature?.kind === "constructor") return this.#exists(fact);
    // The arguments of such a fact may be types, or anything else that we cannot read.
    if (this.scope.saysNothing(fact)) {
      const blanks = args.map(({ offset }) => ({ offset, atom: "_" }));
      // A verdict names the guards that it ignored, but not those of our own exports.
      if (this.scope.names.expand(head, blanks)) {
        this.#guards.push({ call: head, args: blanks, offset: fact.offset });
      }
      return;
    }
    const isComputation = !signature && !this.scope.names.defines(head) &&
      !COMPARISONS.includes(head) &&
      isKnownPrimitive(head.replace(/^bool-/, ""));
    if (head === "guard" && args.length === 1) {
      this.#guards.push({ holds: this.#terms.read(args[0], "bool").syntax });
    } else if (isComputation) {
      // As a fact, `(% a b)` says only that it has a result. So does `(bool-> a 0)`, which may be false.
      this.#terms.primitive(fact, head, this.#terms.operands(args));
    } else if (signature || !COMPARISONS.includes(head)) {
      this.#guards.push({
        call: head,
        args: args.map((arg, i) => this.#terms.read(arg, signature?.takes[i]).syntax),
        offset: fact.offset,
      });
    } else {
      const sides = this.#terms.operands(args);
      if (sides.some(({ sort }) => isPrimitiveSort(sort))) {
        this.#guards.push({ holds: this.#terms.primitive(fact, head, sides).syntax });
      } else if (head === "=" && sides.length === 2) {
        this.#guards.push({ equal: [sides[0].syntax, sides[1].syntax] });
      } else {
        throw this.#terms.refuse(
          `its ${head} compares e-classes, which says nothing of their values`,
        );
      }
    }
  }

  /** That a term of constructors exists says nothing of values, but that a call has a result does. */
  #exists(syntax: Syntax): void {
    if ("atom" in syntax) return;
    const signature = this.scope.signatures.get(headOf(syntax) ?? "");
    if (this.#isConstructed(syntax)) { for (const arg of syntax.items.slice(1)) this.#exists(arg); }
    else if (signature) this.#fact(syntax);
    else this.#terms.read(syntax);
  }
}
