/** What a user's own names for operators and conditions mean in a domain. */

import type { Domain } from "../language/domain.ts";
import { headOf, type Syntax, termOf } from "../language/terms/syntax.ts";
import { isVariable, type Term } from "../language/terms/term.ts";
import { typings } from "../language/typing.ts";
import type { InputError } from "../support/errors.ts";
import type { Source } from "../support/source.ts";
import {
  bindingsOf,
  type Definition,
  type LeafKind,
  type Meaning,
  readDefinition,
  Spelling,
} from "./definitions.ts";
import { checkTerm, placingSorts } from "./read_terms.ts";

/** What one of the user's conditions says. */
export interface Expansion {
  conjuncts: Syntax[];
  /** The variables that it requires to be literals. */
  consts: string[];
  /** Those that it requires to be none. */
  nonconsts: string[];
}

/** The one condition that needs no line in a names file. */
const IS_CONST = "is_const";

export class Names {
  readonly #operators = new Map<string, string>();
  readonly #definitions = new Map<string, Definition[]>();
  readonly #spellings: Spelling[] = [];
  /** The lines that have had no effect so far, by what they gave. */
  readonly #idle = new Map<Definition | Spelling | string, InputError>();
  /** The user's name for each operator, by arity and name, as first met in their files. */
  readonly #met = new Map<string, string>();

  constructor(readonly domain: Domain, renames: Iterable<readonly [string, string]> = []) {
    for (const [theirs, ours] of renames) this.#operators.set(theirs, ours);
  }

  /** Takes in a file of lines such as `Add = +`, `nonzero(?x) = (!= ?x 0)` and `is_const = true`. */
  read(source: Source): this {
    let offset = 0;
    for (const line of source.text.split("\n")) {
      const text = line.replace(/[\u200b-\u200f\u2060]/g, " ");
      if (!/^\s*(#|;|\/\/|$)/.test(text)) {
        this.#define(source, offset + text.search(/\S/), text.trim());
      }
      offset += line.length + 1;
    }
    return this;
  }

  #define(source: Source, offset: number, line: string): void {
    const { domain } = this;
    const idle = source.error(offset, "this line has no effect on these rules");
    const spelling = Spelling.of(line);
    if (spelling) {
      return void this.#idle.set(this.#spellings[this.#spellings.push(spelling) - 1], idle);
    }
    const pair = /^[^=]*\(/.test(line)
      ? undefined
      : this.split(line.replace(/\s+(#|;|\/\/)\s.*/, ""));
    if (pair) this.#operators.set(...pair);
    if (pair) this.#idle.set(pair[0], idle);
    // "NAME = true" may be of a constant or of a condition.
    if (pair && pair[1] !== "true") return;
    const check = (syntax: Syntax) => {
      const term = checkTerm(this.rewritten(syntax), {
        source,
        domain,
        names: "error",
        rename: this.rename.bind(this),
      });
      placingSorts(source, [syntax], () => typings(domain, [term], [], 1));
      return term;
    };
    const isTerm = /[()]|=\s*(true|const|nonconst|literal|variable|rewrite!)\s*(#|;|\/\/|$)/.test(
      line,
    );
    const definition = isTerm ? readDefinition(source, offset, line, domain, check) : undefined;
    if (!definition) {
      throw source.error(
        offset,
        `expected "NAME = OPERATOR" with an operator or constant of ${domain.name}, "NAME(?x) = TERM", or "NAME = true"`,
      );
    }
    this.#definitions.getOrInsert(definition.name, []).push(definition);
    this.#idle.set(definition, idle);
  }

  /** A warning for each line that has had no effect so far. */
  get idle(): InputError[] {
    return [...new Set(this.#idle.values())];
  }

  #use(given: Definition | Spelling | string): void {
    const line = this.#idle.get(given);
    for (const [other, own] of line ? this.#idle : []) if (own === line) this.#idle.delete(other);
  }

  /** The first meaning of a wanted kind that a name has with these arguments; an atom has none. */
  #meaningOf<M extends Meaning>(
    name: string,
    args: readonly Syntax[] | undefined,
    isWanted: (meaning: Meaning) => meaning is M,
  ): { meaning: M; bound: Map<string, Syntax> } | undefined {
    for (
      const definition of [name, name.split("::").at(-1)!].flatMap((own) =>
        this.#definitions.get(own) ?? []
      )
    ) {
      const { parameters, meaning } = definition;
      const takesAny = !parameters && (!("term" in meaning) || !args?.length);
      const bound = takesAny ? new Map() : parameters && bindingsOf(parameters, args ?? []);
      if (!bound || !isWanted(meaning)) continue;
      this.#use(definition);
      return { meaning, bound };
    }
  }

  /** Whether some line defines the name. */
  defines(name: string): boolean {
    return this.#definitions.has(name) || this.#definitions.has(name.split("::").at(-1)!);
  }

  /** The syntax with each definition put in, outermost first. `marked` gives a part the marks, such as `:const`, that its variable has there. */
  rewritten(
    syntax: Syntax,
    marked = (part: Syntax, marks: string) => withMarks(this.domain, part, marks),
  ): Syntax {
    const { offset } = syntax;
    if (syntax.isOwn && "atom" in syntax) return syntax;
    const found = syntax.isOwn ? undefined : this.#meaningOf(
      headOf(syntax) ?? "",
      "items" in syntax ? syntax.items.slice(1) : undefined,
      (meaning) => "term" in meaning,
    );
    const fill = (term: Term): Syntax => {
      if (typeof term !== "string") return { offset, isOwn: true, items: term.map(fill) };
      const [name] = term.split(":");
      if (!isVariable(term)) return { offset, isOwn: true, atom: term };
      const part = this.rewritten(found!.bound.get(name)!, marked);
      return name === term ? part : marked(part, term.slice(name.length));
    };
    if (found) return fill(found.meaning.term);
    if ("items" in syntax) {
      return {
        ...syntax,
        items: syntax.items.map((item, i) => i === 0 ? item : this.rewritten(item, marked)),
      };
    }
    const spelling = this.#spellings.find((own) => own.read(syntax.atom));
    if (spelling) this.#use(spelling);
    return spelling ? { offset, isOwn: true, atom: spelling.read(syntax.atom)! } : syntax;
  }

  /** What a Rust function or macro makes of its arguments: a rule's sides, and then its conditions. With no `parts`, it is egg's macro. */
  built(
    name: string,
    args?: readonly Syntax[],
  ): { parts?: Syntax[]; name?: Syntax; bidirectional?: boolean } | undefined {
    const found = this.#meaningOf(
      name,
      args,
      (meaning): meaning is { parts?: Term[]; bidirectional?: boolean } =>
        !("term" in meaning || "word" in meaning || "leaf" in meaning),
    );
    const fill = (term: Term): Syntax => {
      const offset = args?.[0]?.offset ?? 0;
      return typeof term === "string"
        ? found!.bound.get(term) ?? { offset, atom: term }
        : { offset, items: term.map(fill) };
    };
    return found &&
      { ...found.meaning, parts: found.meaning.parts?.map(fill), name: found.bound.get("?name") };
  }

  /** Splits `OLD=NEW` or `OLD = NEW`. Names may have `=` in them, so the split is where NEW is known. */
  split(text: string): [string, string] | undefined {
    const { domain } = this;
    const unquoted = (name: string) => name.replace(/^"(.+)"$/, "$1");
    return [...text.matchAll(/\s+=\s+|(?<=.)=(?=.)/g)]
      .map((
        { index, 0: mark },
      ): [string, string] => [
        unquoted(text.slice(0, index).trim()),
        unquoted(text.slice(index + mark.length).trim()),
      ])
      .find(([, to]) => !domain.isFree(to) || domain.spec.aliases?.some(({ from }) => from === to));
  }

  add(theirs: string, ours: string): void {
    this.#operators.set(theirs, ours);
  }

  leafKind(constructor: string): LeafKind | undefined {
    return this.#meaningOf(constructor, undefined, (meaning) => "leaf" in meaning)?.meaning.leaf;
  }

  /** The domain's name for one of the user's. */
  rename(name: string, arity: number): string {
    const ours = this.#operators.get(name);
    if (ours === undefined) return name;
    this.#use(name);
    const key = `${arity} ${this.domain.unalias(ours, arity)}`;
    if (!this.#met.has(key)) this.#met.set(key, name);
    return ours;
  }

  /** A term of the domain, in the user's names. */
  spell(term: Term): Term {
    if (typeof term === "string") {
      return this.#spellings.values().map((spelling) => spelling.write(term)).find(Boolean) ??
        this.spellOperator(term, 0);
    }
    return [
      this.spellOperator(term[0] as string, term.length - 1),
      ...term.slice(1).map((arg) => this.spell(arg)),
    ];
  }

  spellOperator(name: string, arity: number): string {
    const met = this.#met.get(`${arity} ${name}`);
    if (met !== undefined) return met;
    // A name that no file has used is theirs too, if it can mean only this. A guard is no constant.
    const given = [...this.#operators].filter(([theirs, ours]) =>
      !this.#definitions.has(theirs) &&
      this.domain.unalias(ours, arity) === name
    );
    const alone = this.domain.operators.every((op) => op.name !== name || op.arity === arity);
    return given.length > 0 && alone ? given[0][0] : name;
  }

  /** What a call of one of the user's conditions says; undefined if it has no meaning. */
  expand(name: string, args: readonly Syntax[]): Expansion | undefined {
    const variables = args.map(termOf).filter(isVariable);
    const found = this.#meaningOf(name, args, (meaning) => "term" in meaning || "word" in meaning)
      ?.meaning;
    const meaning = found ??
      (name === IS_CONST && variables.length === args.length ? { word: "const" } : undefined);
    if (meaning && "term" in meaning) {
      const offset = args[0]?.offset ?? 0;
      return {
        conjuncts: [this.rewritten({ offset, items: [{ offset, atom: name }, ...args] })],
        consts: [],
        nonconsts: [],
      };
    }
    if (meaning) {
      const word = name === IS_CONST && meaning.word === "true" ? "const" : meaning.word;
      return {
        conjuncts: [],
        consts: word === "const" ? variables : [],
        nonconsts: word === "nonconst" ? variables : [],
      };
    }
    // A condition of one parameter may be given a list, as in is_pos(&["?x", "?y"]).
    if (args.length < 2 || variables.length < args.length) return undefined;
    const each = args.flatMap((arg) => this.expand(name, [arg]) ?? []);
    if (each.length < args.length) return undefined;
    return {
      conjuncts: each.flatMap(({ conjuncts }) => conjuncts),
      consts: each.flatMap(({ consts }) => consts),
      nonconsts: each.flatMap(({ nonconsts }) => nonconsts),
    };
  }
}

/** A variable takes the marks. A number takes the sort among them, where literals name theirs. */
export function withMarks(domain: Domain, part: Syntax, marks: string): Syntax {
  if ("items" in part) return part;
  const typed = `${marks.split(":").at(-1)}.const ${part.atom}`;
  return isVariable(part.atom)
    ? { ...part, atom: part.atom + marks }
    : domain.isConstant(typed)
    ? { ...part, atom: typed }
    : part;
}
