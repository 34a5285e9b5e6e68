/**
 * Finds the line of a names file that says what a call means. One name may have several lines:
 *
 *     (Shr Signed ?a ?b) = (ashr ?a ?b)
 *     (Shr _ ?a ?b) = (lshr ?a ?b)
 *
 * The first that fits is taken. `(Shr ?sign ?x 1)` fits only the second, but the rule that has it
 * also fires where `?sign` is `Signed`. Such a call has no one meaning, and is refused.
 */

import type { Domain } from "../../language/domain.ts";
import { headOf, itemsOf, type Syntax, termOf } from "../../language/terms/syntax.ts";
import { atomsOf, isVariable, sameTerm, showTerm, type Term } from "../../language/terms/term.ts";
import type { InputError } from "../../support/errors.ts";
import { type Definition, type Line, type Meaning, unquoted } from "./lines.ts";
import type { Operators } from "./operators.ts";

/** What looking up a call needs to know of the file that has it. */
export interface Notation {
  /** Whether a variable may be written `x`, as in egglog, and not only `?x`. */
  hasBareVariables: boolean;
  refuse(offset: number, reason: string): InputError;
}

/** The first meaning of a wanted kind that a name has with these arguments. An atom has no arguments. */
export type Lookup = <M extends Meaning>(
  name: string,
  args: readonly Syntax[] | undefined,
  isWanted: (meaning: Meaning, parameters?: Term[]) => meaning is M,
) => { meaning: M; bound: Map<string, Syntax> } | undefined;

/** An argument that is not written as a line's pattern is, but may turn out to be that. */
interface Doubt {
  argument: Syntax;
  pattern: Term;
}

/** `a::b::c`, `b::c` and `c`. The `!` of a negated guard stays in front. */
export function endsOfPath(path: string): string[] {
  if (!path.includes("::")) return [path];
  const sign = path.startsWith("!") ? "!" : "";
  const parts = path.slice(sign.length).split("::");
  return parts.map((_, i) => sign + parts.slice(i).join("::"));
}

export class Definitions {
  readonly #byName = new Map<string, (Definition & { line: Line })[]>();

  constructor(private domain: Domain, private operators: Operators) {}

  add(definition: Definition, line: Line): void {
    this.#byName.getOrInsert(definition.name, []).push({ ...definition, line });
  }

  has(name: string): boolean {
    return this.#linesOf(name).length > 0;
  }

  /** Whether a line says that calls of this name build rules. */
  hasBuilder(name: string): boolean {
    return this.#linesOf(name).some(({ meaning }) => "builder" in meaning);
  }

  /** The lines for the longest end of the path that has any: `loose::is_pos` hides `is_pos` and `!is_pos`. */
  #linesOf(path: string): (Definition & { line: Line })[] {
    const isKnown = (name: string) =>
      this.#byName.has(name) || this.#byName.has(name.replace(/^!/, ""));
    return this.#byName.get(endsOfPath(path).find(isKnown) ?? path) ?? [];
  }

  lookupFor(notation: Notation): Lookup {
    return (name, args, isWanted) => {
      const lines = this.#linesOf(name);
      let doubt: Doubt | undefined;
      const refusal = ({ argument, pattern }: Doubt) =>
        notation.refuse(
          argument.offset,
          `${showTerm(termOf(argument))} may be ${
            showTerm(pattern)
          }, and then ${name} has another meaning`,
        );
      for (const { parameters, meaning, line } of lines) {
        if (!("isUnknown" in meaning) && !isWanted(meaning, parameters)) continue;
        const matcher = new Matcher(this.domain, lines, notation, this.#isRenamed);
        const fits = parameters
          ? matcher.fitAll(parameters, args ?? [])
          : !("term" in meaning && args?.length);
        if (!fits) continue;
        line.isUsed = true;
        if (!isWanted(meaning, parameters)) {
          throw notation.refuse(
            args?.[0]?.offset ?? 0,
            `a names line says that ${name} is unknown`,
          );
        }
        doubt ??= matcher.doubt;
        if (matcher.doubt) continue;
        if (doubt) throw refusal(doubt);
        return { meaning, bound: matcher.bound };
      }
      // With `(Div ?a 0) = 0` and `Div = /`, the operator is what `(Div ?a ?b)` would fall back on.
      if (doubt && this.#isOperator(name, args?.length ?? 0)) throw refusal(doubt);
    };
  }

  readonly #isRenamed = (name: string): boolean =>
    this.has(name) || this.operators.peek(name) !== undefined;

  #isOperator(name: string, arity: number): boolean {
    const ours = this.domain.unalias(this.operators.peek(name) ?? name, arity);
    return this.domain.operator(ours, arity) !== undefined;
  }
}

/** Matches the parameters of one line. They fit unless some argument is sure to differ. */
class Matcher {
  readonly bound = new Map<string, Syntax>();
  doubt?: Doubt;
  /** The words by which the lines of the name differ, such as `Signed`. */
  readonly #tags: Set<string>;

  constructor(
    private domain: Domain,
    lines: readonly Definition[],
    private notation: Notation,
    private isRenamed: (name: string) => boolean,
  ) {
    const atoms = lines.flatMap(({ parameters = [] }) => atomsOf(parameters));
    this.#tags = new Set(atoms.filter((atom) => atom !== "_" && !isVariable(atom)));
  }

  fitAll(patterns: readonly Term[], args: readonly Syntax[]): boolean {
    return patterns.length === args.length &&
      patterns.every((pattern, i) => this.#fits(pattern, args[i]));
  }

  #fits(pattern: Term, argument: Syntax): boolean {
    if (pattern === "_") return true;
    if (isVariable(pattern)) return this.#binds(pattern, argument);
    if (typeof pattern === "string") {
      if ("atom" in argument && this.#isAtom(pattern, argument.atom)) return true;
    } else if ("items" in argument && this.#hasHead(pattern[0], argument)) {
      return this.fitAll(pattern, argument.items);
    }
    return this.#isOpen(argument) && this.#mayBe(pattern, argument);
  }

  /** A variable that a pattern has twice needs the same argument twice. */
  #binds(variable: string, argument: Syntax): boolean {
    const first = this.bound.getOrInsert(variable, argument);
    if (sameTerm(termOf(first), termOf(argument))) return true;
    return (this.#isOpen(first) || this.#isOpen(argument)) && this.#mayBe(termOf(first), argument);
  }

  #mayBe(pattern: Term, argument: Syntax): true {
    this.doubt ??= { argument, pattern };
    return true;
  }

  /** egglog may name an operator by a string, and Rust a constant by its path. */
  #tagOf(atom: string): string | undefined {
    return [...endsOfPath(atom), unquoted(atom)].find((name) => this.#tags.has(name));
  }

  /** `0x10` is `16`. */
  #isAtom(pattern: string, atom: string): boolean {
    const { domain } = this;
    return this.#tagOf(atom) === pattern ||
      (domain.isConstant(pattern) && domain.isConstant(atom) &&
        domain.leaf(pattern) === domain.leaf(atom));
  }

  #hasHead(head: Term, list: Syntax): boolean {
    return typeof head !== "string" || head === "_" || isVariable(head) ||
      this.#tagOf(headOf(list) ?? "") === head;
  }

  /** Whether an argument may stand for something that is written differently, as `?s` or `(flip ?s)` may. */
  #isOpen(argument: Syntax): boolean {
    const name = headOf(argument) ?? "";
    if (this.#tagOf(name) !== undefined) return false;
    if (isVariable(name) || itemsOf(argument).length > 1 || this.isRenamed(name)) return true;
    return this.notation.hasBareVariables && "atom" in argument &&
      !/^("|[-+.]?\d|true$|false$)/.test(name);
  }
}
