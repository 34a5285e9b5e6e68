/** The sorts that an SMT-LIB file declares. A datatype with parameters is made anew for each use. */

import { plural } from "../../support/errors.ts";
import { inputLimits } from "../../support/limits.ts";
import type { Source } from "../../support/source.ts";
import { headOf, itemsOf, type Syntax } from "../../language/terms/syntax.ts";
import { MODE_REFUSAL } from "./floats.ts";
import {
  bitVec,
  BOOL,
  type Datatype,
  FLOAT_TYPES,
  floatOf,
  INT,
  REAL,
  type SmtType,
  WIDEST,
} from "./types.ts";

/** A `define-sort` has a `body`, and a datatype has `constructors`. */
interface Declaration {
  name: string;
  parameters: string[];
  body?: Syntax;
  constructors?: Syntax[];
}

/** A value may have so many numbers and tags. */
const LARGEST_VALUE = 256;

/** A name without the bars that may quote it. */
export function symbolOf(source: Source, syntax: Syntax | undefined, fallback: Syntax): string {
  if (syntax && "atom" in syntax && !/^["#:\d]/.test(syntax.atom)) {
    return syntax.atom.replace(/^\|([^]*)\|$/, "$1");
  }
  throw source.error((syntax ?? fallback).offset, "expected a name here");
}

export class Declarations {
  /** The commands for Z3 so far. They are written anew, so that none of the user's text is in them. */
  readonly commands: string[] = [];
  /** The first name that a `define-sort` gave each sort, by its text. */
  readonly aliases = new Map<string, string>();
  readonly #declared = new Map<string, Declaration>();
  readonly #made = new Map<string, Datatype>();
  readonly #sizes = new Map<SmtType, number>();
  readonly #open = new Set<Declaration>();
  readonly #functions = new Map<string, string>();
  #names = 0;

  constructor(readonly source: Source) {}

  /** A name for Z3 that recalls the user's, and can clash with no other. */
  fresh(name: string): string {
    const number = this.#names;
    this.#names++;
    return `u${number}_${name.replace(/\W/g, "_").slice(0, 24)}`;
  }

  /** The name of a function of which the solver knows only the sorts. */
  uninterpreted(name: string, takes: readonly SmtType[], gives: SmtType): string {
    const signature = `(${
      takes.map(({ kind, text }) => kind === "Mode" ? "RoundingMode" : text).join(" ")
    }) ${gives.text}`;
    return this.#functions.getOrInsertComputed(`${name} ${signature}`, () => {
      const text = this.fresh(name);
      this.commands.push(`(declare-fun ${text} ${signature})`);
      return text;
    });
  }

  defineSort(name: Syntax, parameters: Syntax, body: Syntax): void {
    const declared = this.#declare(name, itemsOf(parameters), { body });
    if (declared.parameters.length > 0) return;
    const { text } = this.resolve(name);
    if (!this.aliases.has(text)) this.aliases.set(text, declared.name);
  }

  /** The datatypes of one command, which may mention each other in any order. */
  declareDatatypes(pairs: [name: Syntax, definition: Syntax][]): void {
    const declared = pairs.map(([name, definition]) => {
      const [, parameters, list] = headOf(definition) === "par" ? itemsOf(definition) : [];
      const constructors = itemsOf(list ?? definition);
      if (constructors.length === 0) {
        throw this.source.error(definition.offset, "a datatype needs a list of constructors");
      }
      return this.#declare(name, itemsOf(parameters), { constructors });
    });
    for (const [i, { parameters }] of declared.entries()) {
      if (parameters.length === 0) this.resolve(pairs[i][0]);
    }
  }

  #declare(syntax: Syntax, parameters: Syntax[], rest: Partial<Declaration>): Declaration {
    const name = symbolOf(this.source, syntax, syntax);
    if (this.#declared.has(name) || ["Bool", "Int", "Real"].includes(name)) {
      throw this.source.error(syntax.offset, `the sort ${name} is declared already`);
    }
    const declaration = {
      name,
      parameters: parameters.map((p) => symbolOf(this.source, p, syntax)),
      ...rest,
    };
    this.#declared.set(name, declaration);
    return declaration;
  }

  resolve(syntax: Syntax, bound: ReadonlyMap<string, SmtType> = new Map()): SmtType {
    const [head = syntax, ...args] = itemsOf(syntax);
    const name = symbolOf(this.source, head, syntax);
    const fail = (reason: string) => this.source.error(syntax.offset, reason);
    const plain = args.length === 0 &&
      (bound.get(name) ?? [BOOL, INT, REAL].find(({ text }) => text === name));
    if (plain) return plain;
    if (name === "_" && headOf(args[0]) === "BitVec") {
      const width = Number(headOf(args[1]));
      if (Number.isInteger(width) && width >= 1 && width <= WIDEST) return bitVec(width);
      throw fail(`a bit-vector's width is from 1 to ${WIDEST}`);
    }
    const declaration = this.#declared.get(name);
    if (!declaration) {
      const float = headOf(args[0]) === "FloatingPoint"
        ? floatOf(args.slice(1).map(headOf))
        : FLOAT_TYPES.find(({ format }) => name === `Float${format.width}`);
      if (float) return float;
      if (name === "RoundingMode") throw fail(`${name} is not supported: ${MODE_REFUSAL}`);
      const shown = name === "_" ? headOf(args[0]) : name;
      throw fail(
        `the sort ${shown} is not supported; there are Bool, Int, Real, (_ BitVec n), Float16, Float32, Float64 and datatypes`,
      );
    }
    if (args.length !== declaration.parameters.length) {
      throw fail(`the sort ${name} takes ${plural(declaration.parameters.length, "parameter")}`);
    }
    return this.#instantiate(declaration, args.map((arg) => this.resolve(arg, bound)), syntax);
  }

  #instantiate(declaration: Declaration, args: SmtType[], use: Syntax): SmtType {
    const { name, parameters, body, constructors } = declaration;
    const key = JSON.stringify([name, ...args.map(({ text }) => text)]);
    if (this.#made.has(key)) return this.#made.get(key)!;
    if (this.#open.has(declaration)) {
      throw this.source.error(use.offset, `recursive sorts such as ${name} are not supported`);
    }
    if (this.#open.size >= inputLimits.depth) {
      throw this.source.error(
        use.offset,
        `sorts are nested deeper than the limit of ${inputLimits.depth}`,
      );
    }
    this.#open.add(declaration);
    const bound = new Map(parameters.map((parameter, i) => [parameter, args[i]]));
    const named = (syntax: Syntax) => {
      const name = symbolOf(this.source, itemsOf(syntax)[0] ?? syntax, syntax);
      return { name, text: this.fresh(name) };
    };
    const type: SmtType = body ? this.resolve(body, bound) : {
      kind: "Data",
      name,
      text: this.fresh(name),
      args,
      constructors: constructors!.map((made) => ({
        ...named(made),
        fields: itemsOf(made).slice(1).map((field) => {
          if (itemsOf(field).length !== 2) {
            throw this.source.error(field.offset, "expected (selector Sort)");
          }
          return { ...named(field), type: this.resolve(itemsOf(field)[1], bound) };
        }),
      })),
    };
    this.#open.delete(declaration);
    this.#made.set(key, type as Datatype);
    if (!body) this.#announce(type as Datatype, use);
    return type;
  }

  #announce(type: Datatype, use: Syntax): void {
    const size = type.constructors.flatMap(({ fields }) => fields).reduce(
      (sum, field) => sum + (this.#sizes.get(field.type) ?? 1),
      1,
    );
    if (size > LARGEST_VALUE) {
      throw this.source.error(
        use.offset,
        `${type.name} has more parts than the limit of ${LARGEST_VALUE}`,
      );
    }
    this.#sizes.set(type, size);
    const constructors = type.constructors.map(({ text, fields }) =>
      `(${[text, ...fields.map((field) => `(${field.text} ${field.type.text})`)].join(" ")})`
    );
    this.commands.push(`(declare-datatypes ((${type.text} 0)) ((${constructors.join(" ")})))`);
  }

  /** The datatype that a constructor makes of such arguments. Undefined if there is no such constructor. */
  madeBy(name: string, types: readonly SmtType[], use: Syntax): Datatype | undefined {
    const isIt = (made: Syntax) => symbolOf(this.source, itemsOf(made)[0] ?? made, made) === name;
    const declaration = this.#declared.values().find(({ constructors }) =>
      constructors?.some(isIt)
    );
    if (!declaration) return undefined;
    const bound = new Map<string, SmtType>();
    const unify = (sort: Syntax | undefined, type: SmtType | undefined): void => {
      if (sort && type && "atom" in sort) bound.set(symbolOf(this.source, sort, sort), type);
      else if (type?.kind === "Data") {
        type.args.forEach((arg, i) => unify(itemsOf(sort)[i + 1], arg));
      }
    };
    itemsOf(declaration.constructors!.find(isIt)).slice(1).forEach((field, i) =>
      unify(itemsOf(field)[1], types[i])
    );
    const args = declaration.parameters.map((parameter) => bound.get(parameter)!);
    if (args.includes(undefined!)) {
      throw this.source.error(
        use.offset,
        `the sort of ${name} is not clear; write (as ${name} SORT)`,
      );
    }
    return this.#instantiate(declaration, args, use) as Datatype;
  }
}
