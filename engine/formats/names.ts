/**
 * What a user's own names for operators and conditions mean in a domain. In go lines such as
 * `Add = +` and `nonzero(?x) = (!= ?x 0)`; the readers then ask what each name in a rule stands for.
 *
 * The work is in `names/`: `lines.ts` reads a line, `operators.ts` and `literals.ts` translate one
 * atom either way, `definitions.ts` finds the line that fits a call, `rewrite.ts` puts definitions into
 * a term, and `conditions.ts` says what a guard means.
 */

import type { Domain } from "../language/domain.ts";
import type { Syntax } from "../language/terms/syntax.ts";
import type { Term } from "../language/terms/term.ts";
import { typings } from "../language/typing.ts";
import { InputError } from "../support/errors.ts";
import type { Source } from "../support/source.ts";
import { expandCondition } from "./names/conditions.ts";
import { Definitions, type Lookup, type Notation } from "./names/definitions.ts";
import { type LeafKind, type Line, readLine, splitRename } from "./names/lines.ts";
import { Literals } from "./names/literals.ts";
import { Operators } from "./names/operators.ts";
import { PROJECT_LINE } from "./names/project.ts";
import { type Placing, rewritten, withMarks } from "./names/rewrite.ts";
import { checkTerm, filled, placingSorts } from "./read_terms.ts";
import { withTruthLiterals } from "./truth_literals.ts";

/** All that the lines have said. */
interface Tables {
  lines: Line[];
  operators: Operators;
  literals: Literals;
  definitions: Definitions;
  /** The operators whose rules are set aside. */
  aside: Map<string, Line>;
}

export class Names {
  #tables: Tables;
  #notation: Notation = {
    hasBareVariables: false,
    refuse: (_, reason) => new InputError(reason),
  };

  constructor(readonly domain: Domain, renames: Iterable<readonly [string, string]> = []) {
    const operators = new Operators(domain);
    const definitions = new Definitions(domain, operators);
    this.#tables = {
      lines: [],
      operators,
      literals: new Literals(),
      definitions,
      aside: new Map(),
    };
    for (const [theirs, ours] of renames) operators.add(theirs, ours);
  }

  /** Takes in a file of lines such as `Add = +`, `nonzero(?x) = (!= ?x 0)` and `load = aside`. */
  read(source: Source): this {
    const { domain } = this;
    const own = this.within({ hasBareVariables: false, refuse: source.error.bind(source) });
    const check = (syntax: Syntax): Term => {
      const rename = this.rename.bind(this);
      const term = checkTerm(own.rewritten(syntax), { source, domain, names: "error", rename });
      placingSorts(source, [syntax], () => typings(domain, [term], [], 1));
      return term;
    };
    const visible = source.text.replace(/[\u200b-\u200f\u2060]/g, " ");
    for (const { 0: text, index } of visible.matchAll(/\S[^\n]*/g)) {
      if (!/^(#|;|\/\/)/.test(text) && !PROJECT_LINE.test(text)) {
        this.#take(readLine(source, index, text.trim(), domain, check));
      }
    }
    return this;
  }

  #take(line: Line): void {
    const { lines, operators, literals, definitions, aside } = this.#tables;
    lines.push(line);
    if (line.rename) operators.add(...line.rename, line);
    if (line.spelling) literals.add(line.spelling, line);
    if (line.definition) definitions.add(line.definition, line);
    for (const name of line.aside ?? []) aside.set(name, line);
  }

  /** The same names, for looking up what a file in this notation has. */
  within(notation: Notation): Names {
    const names = new Names(this.domain);
    names.#tables = this.#tables;
    names.#notation = notation;
    return names;
  }

  get #lookup(): Lookup {
    return this.#tables.definitions.lookupFor(this.#notation);
  }

  /** A warning for each line that has had no effect so far. */
  get idle(): InputError[] {
    return this.#tables.lines.filter(({ isUsed }) => !isUsed)
      .map((line) => line.error("this line has no effect on these rules"));
  }

  /** Whether some line defines the name, or the end of its path. */
  defines(name: string): boolean {
    return this.#tables.definitions.has(name);
  }

  /** The first of the names in a rule for which a line sets the rule aside. */
  setsAside(namesInRule: () => string[]): string | undefined {
    const { aside } = this.#tables;
    const found = aside.size === 0 ? [] : namesInRule().filter((name) => aside.has(name));
    for (const name of found) aside.get(name)!.isUsed = true;
    return found[0];
  }

  /** The syntax with each definition put in. */
  rewritten(syntax: Syntax, { isSide = false, marked }: Partial<Placing> = {}): Syntax {
    const { domain } = this;
    const { lines, literals } = this.#tables;
    if (lines.length === 0) return syntax;
    marked ??= (part, marks) => withMarks(domain, part, marks);
    return rewritten(syntax, { domain, lookup: this.#lookup, literals, marked, isSide });
  }

  /** What a Rust function or macro makes of its arguments: a rule's sides, and then its conditions. With no `parts`, it is egg's macro. */
  built(
    name: string,
    args?: readonly Syntax[],
  ): { parts?: Syntax[]; name?: Syntax; bidirectional?: boolean } | undefined {
    // With the line `Neg = unknown`, the variant `Neg(Id)` of an enum is still no call that builds a rule.
    if (!this.#tables.definitions.hasBuilder(name)) return undefined;
    const found = this.#lookup(name, args, (meaning) => "builder" in meaning);
    if (!found) return undefined;
    const { meaning: { builder }, bound } = found;
    const offset = args?.[0]?.offset ?? 0;
    const fill = (term: Term) => filled(term, offset, (atom) => bound.get(atom));
    return { ...builder, parts: builder.parts?.map(fill), name: bound.get("?name") };
  }

  /** The conditions that a call of one of the user's guards stands for; undefined if it has no meaning. */
  expand(name: string, args: readonly Syntax[]): Syntax[] | undefined {
    return expandCondition(name, args, this.#lookup, (call) => this.rewritten(call));
  }

  /** Two sides and their conditions, with 0 and 1 as truth values where a line allows it and their sorts need it. */
  withTruthLiterals(parts: Term[]): Term[] {
    const line = this.#tables.lines.find(({ isTruth }) => isTruth);
    const changed = line && withTruthLiterals(this.domain, parts);
    if (changed) line.isUsed = true;
    return changed || parts;
  }

  leafKind(constructor: string): LeafKind | undefined {
    return this.#lookup(constructor, undefined, (meaning) => "leaf" in meaning)?.meaning.leaf;
  }

  /** Takes in `OLD=NEW` or `OLD = NEW`. False unless NEW is an operator or a constant. */
  addRename(text: string): boolean {
    const pair = splitRename(this.domain, text);
    if (pair) this.#tables.operators.add(...pair);
    return pair !== undefined;
  }

  /** The domain's name for one of the user's. */
  rename(name: string, arity: number): string {
    return this.#tables.operators.rename(name, arity);
  }

  /** A term of the domain, in the user's names. */
  spell(term: Term): Term {
    if (typeof term === "string") {
      return this.#tables.literals.write(term) ?? this.spellOperator(term, 0);
    }
    const [head, ...args] = term;
    return [this.spellOperator(head as string, args.length), ...args.map((arg) => this.spell(arg))];
  }

  spellOperator(name: string, arity: number): string {
    return this.#tables.operators.spell(name, arity, (theirs) => this.defines(theirs));
  }
}
