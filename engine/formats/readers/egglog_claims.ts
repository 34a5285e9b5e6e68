/**
 * Says what each action of an egglog rule claims: that two terms are equal, that a fact holds, or
 * nothing. `(set (Mul a b) e)` claims that `e` is `(Mul a b)`, and `(subsume (Mul a b))` nothing.
 * An action of any kind that is not listed here is not judged.
 */

import { headOf, itemsOf, type Syntax } from "../../language/terms/syntax.ts";
import { variableName } from "../../language/terms/term.ts";
import { Budget } from "../../support/budget.ts";
import type { Source } from "../../support/source.ts";
import { isMark } from "../names/conditions.ts";
import { type NotJudged, notJudged } from "./draft.ts";
import { COMPARISONS } from "./egglog_primitives.ts";
import { argumentsOf, isPrimitiveSort, listsIn, type Scope } from "./egglog_scope.ts";

export interface Claim {
  offset: number;
  name?: string;
  /** A `rewrite` says which side it matches, and a `union` does not. */
  kind: "rewrite" | "birewrite" | "union" | "fact";
  facts: Syntax[];
  /** Two terms, or one fact. */
  sides: Syntax[];
  /** The sorts of the variables that declarations show to be primitives, as `m` is in `(Num m)`. */
  primitives: ReadonlyMap<string, string>;
  /** As its author wrote it. */
  written: string;
  /** Whether a names file has put a definition into it. */
  isChanged: boolean;
}

/** The head of `((primitive) TERM MARKS SORT)`, which says that a names line takes TERM as a number of egglog. SORT is optional. */
export const PRIMITIVE = "(primitive)";

/** These evaluate their arguments, and then only name, hide or drop a term, or stop the run. */
const HARMLESS = ["let", "subsume", "delete", "panic"];
/** These only price or print terms, but a program may have a table of such a name. */
const HARMLESS_UNLESS_TAKEN = ["set-cost", "extract", "multi-extract", "output"];

const textOf = (syntax: Syntax): string =>
  "atom" in syntax ? syntax.atom : `(${syntax.items.map(textOf).join(" ")})`;

/** The claims of one command, which all rest on the same facts. */
export class Claims {
  /** An action that stands outside any rule has no `facts`. */
  constructor(
    private source: Source,
    private scope: Scope,
    readonly offset: number,
    readonly facts?: Syntax[],
    private name?: string,
  ) {}

  #refuse(reason: string): NotJudged {
    return notJudged(this.source, this.offset, reason);
  }

  /** Undefined if the action claims nothing. */
  ofAction(action: Syntax): Claim | undefined {
    const { scope } = this;
    const [head, args] = [headOf(action) ?? "", argumentsOf(action)];
    const isTaken = scope.signatures.has(head) || scope.names.defines(head);
    if (HARMLESS.includes(head) || (HARMLESS_UNLESS_TAKEN.includes(head) && !isTaken)) {
      return this.#evaluated(args);
    }
    if (head === "union" && args.length === 2) return this.#union(args);

    const isSet = head === "set" && args.length === 2 && "items" in args[0];
    if (!isSet && ("atom" in action || scope.isTerm(action))) return this.#evaluated([action]);
    const call = isSet ? args[0] : action;
    // Setting a constructor merges. Setting a function that stands for an operator says as much.
    if (isSet && (scope.isConstructor(call) || scope.isRenamed(call) || this.#isDefined(call))) {
      return this.#union(args);
    }
    const values = isSet ? [args[1]] : [];
    const row = { offset: call.offset, items: [...itemsOf(call), ...values] };
    if (this.#isDefined(row)) return this.of("fact", [action]);
    if (scope.saysNothing(row) || scope.saysNothing(call)) {
      return this.#evaluated([call, ...values]);
    }

    const name = headOf(call) ?? "this list";
    if (scope.names.defines(name)) {
      throw this.#refuse(`no names line for ${name} is known to match ${textOf(action)}`);
    }
    const line = `${name}(${argumentsOf(row).map((_, i) => `?${variableName(i)}`).join(", ")})`;
    const cause = scope.signatureOf(call)
      ? `${name} has no meaning yet; in a --names file,`
      : `${name} is neither declared here nor a command that Enumo knows; if it is a table, in a --names file`;
    throw this.#refuse(
      `${cause} add the line "${line} = CONDITION", or "${name} = true" if it says nothing of values`,
    );
  }

  #union(sides: Syntax[]): Claim {
    if (!this.facts) throw this.#refuse("it merges two terms outside any rule");
    return this.of("union", sides);
  }

  /** Expressions that are only evaluated claim nothing, if we know all that they call. */
  #evaluated(expressions: Syntax[]): undefined {
    for (const expression of expressions) {
      const call = this.scope.unknownCall(expression);
      if (!call) continue;
      throw this.#refuse(
        `it calls ${headOf(call) ?? "a list"}, which is not declared here and may merge terms`,
      );
    }
  }

  /** Whether a names line gives a term for the call. */
  #isDefined(call: Syntax): boolean {
    const meaning = this.scope.names.expand(headOf(call) ?? "", argumentsOf(call));
    return Boolean(meaning?.some((condition) => !isMark(condition)));
  }

  of(kind: Claim["kind"], given: Syntax[]): Claim {
    const { offset, name, facts = [] } = this;
    const marked = (part: Syntax, marks: string): Syntax => ({
      offset: part.offset,
      items: [{ offset, atom: PRIMITIVE }, part, { offset, atom: marks }],
    });
    const defined = (syntax: Syntax) =>
      this.scope.names.rewritten(this.#asRelation(syntax), { marked });
    const plainFacts = facts.flatMap((fact) => this.#withRowsApart(fact));
    const premises = plainFacts.map((fact) => defined(this.#asLookup(fact)));
    const sides = given.map(defined);
    const isChanged =
      [...premises, ...sides].map(textOf).join() !== [...facts, ...given].map(textOf).join();
    const condition = facts.length > 0 ? ` if ${facts.map(textOf).join(" ")}` : "";
    const written = given.map(textOf).join(" ==> ") + condition;
    const primitives = this.#primitivesIn([...plainFacts, ...given]);
    return { offset, name, kind, facts: premises, sides, primitives, written, isChanged };
  }

  /** `(< (hi x) 0)` becomes `(= v (hi x))` and `(< v 0)`, if a names line is about the rows of `hi`. */
  #withRowsApart(fact: Syntax): Syntax[] {
    const { scope } = this;
    if ("atom" in fact || headOf(fact) === "=" || !COMPARISONS.includes(headOf(fact) ?? "")) {
      return [fact];
    }
    const rows: Syntax[] = [];
    const items = fact.items.map((item): Syntax => {
      const [name, { offset }] = [headOf(item) ?? "", item];
      const isRow = scope.signatureOf(item)?.kind === "function" && scope.names.defines(name) &&
        !this.#isDefined(item);
      if (!isRow) return item;
      // No name in a program has a space.
      const value = { offset, atom: `${name} ${offset}` };
      rows.push({ offset, items: [{ offset, atom: "=" }, value, item] });
      return value;
    });
    return [...rows, { ...fact, items }];
  }

  /** The term `(Less a b)` as a fact becomes `(= _ (Less a b))`, since it says only that the term exists, and not that `a` is less than `b`. */
  #asLookup(fact: Syntax): Syntax {
    const { offset } = fact;
    return this.scope.names.defines(headOf(fact) ?? "") && this.scope.isTerm(fact)
      ? { offset, items: [{ offset, atom: "=" }, { offset, atom: "_" }, fact] }
      : fact;
  }

  /** `(= v (lo x))` and `(set (lo x) v)` become `(lo x v)`, if a names line is about such rows. */
  #asRelation(fact: Syntax): Syntax {
    const { scope } = this;
    const [head, sides] = [headOf(fact), argumentsOf(fact)];
    if (!(head === "=" || head === "set") || sides.length !== 2) return fact;
    for (const [call, value] of head === "set" ? [sides] : [sides, sides.toReversed()]) {
      if ("atom" in call || scope.isConstructor(call) || this.#isDefined(call)) continue;
      const { offset } = value;
      const sort = scope.signatureOf(call)?.gives ?? "";
      const typed = {
        offset,
        items: [{ offset, atom: PRIMITIVE }, value, { offset, atom: "" }, { offset, atom: sort }],
      };
      const args = [...argumentsOf(call), isPrimitiveSort(sort) ? typed : value];
      if (scope.names.expand(headOf(call) ?? "", args)) {
        return { offset: fact.offset, items: [call.items[0], ...args] };
      }
    }
    return fact;
  }

  #primitivesIn(parts: Syntax[]): Map<string, string> {
    const { scope } = this;
    const primitives = new Map<string, string>();
    for (const call of parts.flatMap(listsIn)) {
      const [name, args] = [headOf(call) ?? "", argumentsOf(call)];
      const takes = name === "="
        ? args.map((arg) => scope.signatureOf(arg)?.gives).reverse()
        : scope.signatureOf(call)?.takes ??
          (args.length === 1 && scope.leafKind(name) === "literal" ? ["i64"] : []);
      for (const [i, arg] of args.entries()) {
        const isVariable = "atom" in arg && arg.atom !== "_";
        if (isVariable && isPrimitiveSort(takes[i])) primitives.set(arg.atom, takes[i]!);
      }
    }
    return primitives;
  }
}

const LARGEST_ACTION = 100_000;

/** The actions, with each name that a `let` gives written out. A `let` stays if nothing uses it. */
export function withoutLets(source: Source, actions: Syntax[]): Syntax[] {
  const named = new Map<string, Syntax>();
  const used = new Set<string>();
  const budget = new Budget(LARGEST_ACTION);
  const filled = (syntax: Syntax): Syntax => {
    budget.spend();
    if (budget.isSpent) {
      throw source.error(syntax.offset, "the names here expand to too large a term");
    }
    if ("atom" in syntax) used.add(syntax.atom);
    const own = "atom" in syntax ? named.get(syntax.atom) ?? syntax : syntax;
    return "atom" in own
      ? own
      : { ...own, items: own.items.map((item, i) => i === 0 ? item : filled(item)) };
  };
  const nameOf = (action: Syntax) =>
    headOf(action) === "let" && itemsOf(action).length === 3
      ? headOf(itemsOf(action)[1])
      : undefined;
  const written = actions.map((action) => {
    const name = nameOf(action);
    if (name === undefined) return filled(action);
    named.set(name, filled(itemsOf(action)[2]));
    return action;
  });
  return written.flatMap((action) => {
    const name = nameOf(action);
    if (name === undefined) return [action];
    return used.has(name) ? [] : [{ ...action, items: itemsOf(action).with(2, named.get(name)!) }];
  });
}
