/** What a user's own names for operators and conditions mean in a domain. */

import type { Domain } from "../language/domain.ts";
import { Reader } from "../language/terms/syntax.ts";
import { isVariable, mapAtoms, matches, type Term, variablesOf } from "../language/terms/term.ts";
import { typings } from "../language/typing.ts";
import type { Source } from "../support/source.ts";
import { checkTerm, placingSorts } from "./read_terms.ts";

/** A condition's meaning. A parameter that is no variable must be given as it stands. */
interface Definition {
  parameters?: string[];
  /** Absent for a condition that says nothing of values. */
  body?: Term;
  /** Set if it says that its arguments are literals, or that they are none. */
  mark?: "const" | "nonconst";
}

/** What one of the user's conditions says. */
export interface Expansion {
  conjuncts: Term[];
  /** The variables that it requires to be literals. */
  consts: string[];
  /** Those that it requires to be none. */
  nonconsts: string[];
}

/** What a constructor of one number or string makes, in egglog. */
export type LeafKind = "literal" | "variable";

/** The one condition that needs no line in a names file. */
const IS_CONST = "is_const";

const CALL = /^([\p{L}_][\p{L}\p{N}_:.-]*)(?:\(([^()]*)\))?\s*=\s*(\S.*)$/u;

export class Names {
  readonly #operators = new Map<string, string>();
  readonly #conditions = new Map<string, Definition[]>();
  readonly #leaves = new Map<string, LeafKind>();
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
    const [, name, list, rest] = CALL.exec(line) ?? [];
    const [, word] = /^(true|const|nonconst|literal|variable)\s*(#|;|\/\/|$)/.exec(rest ?? "") ??
      [];
    const isOwnWord = word === "true" || (word !== undefined && domain.isFree(word));
    if (isOwnWord && (word === "literal" || word === "variable")) {
      this.#leaves.set(name, word);
      return;
    }
    const parameters = list?.split(",").map((parameter) =>
      parameter.trim().replace(/^"(.*)"$/, "$1")
    ).filter(Boolean);
    const add = (definition: Definition) =>
      this.#conditions.set(name, [...this.#conditions.get(name) ?? [], definition]);
    if (isOwnWord) {
      add({
        parameters,
        mark: word === "nonconst"
          ? word
          : word === "const" || name === IS_CONST
          ? "const"
          : undefined,
      });
    }
    if (parameters && !isOwnWord) {
      const syntax = Reader.embedded(source, offset + line.length - rest.length, rest);
      const body = checkTerm(syntax, {
        source,
        domain,
        names: "error",
        rename: this.rename.bind(this),
      });
      placingSorts(source, [syntax], () => typings(domain, [], [body], 1));
      const unbound = variablesOf(body).find((variable) => !parameters.includes(variable));
      if (unbound) {
        throw source.error(syntax.offset, `${unbound} is not among the parameters of ${name}`);
      }
      add({ parameters, body });
    }
    if (parameters) return;
    const pair = this.split(line.replace(/\s+(#|;|\/\/)\s.*/, ""));
    if (pair) this.#operators.set(...pair);
    else if (!isOwnWord) {
      throw source.error(
        offset,
        `expected "NAME = OPERATOR" with an operator or constant of ${domain.name}, "NAME(?x) = CONDITION", or "NAME = true"`,
      );
    }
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
    return this.#leaves.get(constructor);
  }

  /** The domain's name for one of the user's. */
  rename(name: string, arity: number): string {
    const ours = this.#operators.get(name);
    if (ours === undefined) return name;
    const key = `${arity} ${this.domain.unalias(ours, arity)}`;
    if (!this.#met.has(key)) this.#met.set(key, name);
    return ours;
  }

  /** A term of the domain, in the user's names. */
  spell(term: Term): Term {
    if (typeof term === "string") return this.spellOperator(term, 0);
    return [
      this.spellOperator(term[0] as string, term.length - 1),
      ...term.slice(1).map((arg) => this.spell(arg)),
    ];
  }

  spellOperator(name: string, arity: number): string {
    const met = this.#met.get(`${arity} ${name}`);
    if (met !== undefined) return met;
    // A name that no file has used is theirs too, if it can mean only this.
    const given = [...this.#operators].filter(([, ours]) =>
      this.domain.unalias(ours, arity) === name
    );
    const alone = this.domain.operators.every((op) => op.name !== name || op.arity === arity);
    return given.length > 0 && alone ? given[0][0] : name;
  }

  /** What a call of one of the user's conditions says; undefined if it has no meaning. */
  expand(name: string, args: readonly Term[]): Expansion | undefined {
    const usual: Definition[] = name === IS_CONST && args.every(isVariable)
      ? [{ mark: "const" }]
      : [];
    for (const { parameters, body, mark } of this.#conditions.get(name) ?? usual) {
      const bindings = new Map<string, Term>();
      if (parameters && !matches(parameters, args, bindings)) continue;
      return {
        conjuncts: body === undefined ? [] : [mapAtoms(body, (atom) => bindings.get(atom) ?? atom)],
        consts: mark === "const" ? args.filter(isVariable) : [],
        nonconsts: mark === "nonconst" ? args.filter(isVariable) : [],
      };
    }
    // A condition of one parameter may be given a list, as in is_pos(&["?x", "?y"]).
    if (args.length < 2 || !args.every(isVariable)) return undefined;
    const each = args.flatMap((arg) => this.expand(name, [arg]) ?? []);
    if (each.length < args.length) return undefined;
    return {
      conjuncts: each.flatMap(({ conjuncts }) => conjuncts),
      consts: each.flatMap(({ consts }) => consts),
      nonconsts: each.flatMap(({ nonconsts }) => nonconsts),
    };
  }
}
