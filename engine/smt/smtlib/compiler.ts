/** Checks the sorts of SMT-LIB terms, and turns them into closures, and into text for Z3. */

import { type InputError, plural } from "../../support/errors.ts";
import { Fraction } from "../../support/fraction.ts";
import { NAMED_FLOATS } from "../../language/float_sort.ts";
import { headOf, itemsOf, type Syntax, syntaxOf } from "../../language/terms/syntax.ts";
import {
  bound,
  chosen,
  combined,
  type Compiled,
  connective,
  type Frame,
  selection,
  strict,
  tested,
} from "./combinators.ts";
import { type Declarations, symbolOf } from "./declarations.ts";
import { MODE_REFUSAL, OTHER_MODES, ROUNDING_MODES } from "./floats.ts";
import { THEORIES } from "./theories.ts";
import {
  bitVec,
  BOOL,
  floatOf,
  INT,
  REAL,
  showType,
  type SmtType,
  valueText,
  WIDEST,
} from "./types.ts";

export interface Definition extends Compiled {
  name: string;
  takes: SmtType[];
  offset: number;
}

type Scope = ReadonlyMap<string, Compiled>;

/** A few lines can define a function that no machine could evaluate. */
const [MOST_STEPS, HIGHEST_DEGREE, MOST_DIGITS] = [100_000, 64, 400];
const BINDERS = ["forall", "exists", "lambda"];

/**
 * Whether a function is given to Z3 as uninterpreted. Z3's `fp.rem` is wrong for a subnormal
 * divisor, and its `to_fp` rounds a real number rightly only if that is a constant.
 */
function isDistrusted(name: string, [, number]: readonly Compiled[]): boolean {
  return name === "fp.rem" ||
    (name === "to_fp" && number?.type === REAL && /\b[xu]\d/.test(number.text));
}

export class Compiler {
  readonly definitions = new Map<string, Definition[]>();
  /** The numbers that the definitions mention, with their sorts. Rules tend to fail near those. */
  readonly numbers: [SmtType, unknown][] = [];
  #slots = 0;

  constructor(private declarations: Declarations) {}

  #fail(syntax: Syntax, reason: string): InputError {
    return this.declarations.source.error(syntax.offset, reason);
  }

  #name(syntax: Syntax | undefined, within: Syntax): string {
    return symbolOf(this.declarations.source, syntax, within);
  }

  define(name: Syntax, parameters: Syntax[], result: Syntax, body: Syntax): void {
    const { declarations } = this;
    this.#slots = 0;
    const locals = this.#pairs(parameters).map(([name, sort]) =>
      [name, this.#local(declarations.resolve(sort))] as const
    );
    const compiled = this.#as(
      declarations.resolve(result),
      this.#compile(body, new Map(locals)),
      body,
    );
    const [own, takes] = [this.#name(name, name), locals.map(([, { type }]) => type)];
    if (this.#defined(own, takes)) throw this.#fail(name, `${own} is defined already`);
    const text = declarations.fresh(own);
    const list = locals.map(([, local]) => `(${local.text} ${local.type.text})`).join(" ");
    declarations.commands.push(
      `(define-fun ${text} (${list}) ${compiled.type.text} ${compiled.text})`,
    );
    this.definitions.set(own, [...this.definitions.get(own) ?? [], {
      ...compiled,
      name: own,
      text,
      takes,
      offset: name.offset,
    }]);
  }

  #defined(name: string, types: SmtType[]): Definition | undefined {
    return this.definitions.get(name)?.find(({ takes }) =>
      takes.length === types.length && takes.every(({ text }, i) => text === types[i].text)
    );
  }

  #pairs(list: Syntax[]): [string, Syntax][] {
    const pairs = list.map((pair): [string, Syntax] => {
      if (itemsOf(pair).length !== 2) {
        throw this.#fail(pair, "expected a name and one thing more, in brackets");
      }
      return [this.#name(itemsOf(pair)[0], pair), itemsOf(pair)[1]];
    });
    const twice = pairs.findIndex(([name], i) => pairs.findIndex(([other]) => other === name) < i);
    if (twice >= 0) throw this.#fail(list[twice], `${pairs[twice][0]} is bound twice`);
    return pairs;
  }

  #local(type: SmtType, degree = 1): Compiled & { slot: number } {
    const slot = this.#slots;
    this.#slots++;
    return { type, slot, text: `x${slot}`, run: (frame) => frame[slot], steps: 1, degree };
  }

  #constant(type: SmtType, value: unknown): Compiled {
    return { type, text: valueText(value, type), run: () => value, steps: 1, degree: 1 };
  }

  /** An integer may stand where a real belongs, as solvers allow. */
  #as(type: SmtType, term: Compiled, syntax: Syntax): Compiled {
    if (term.type.text === type.text) return term;
    if (type === REAL && term.type === INT) {
      return strict(REAL, "to_real", [term], (n) => Fraction.of(n as bigint));
    }
    throw this.#fail(syntax, `this is ${showType(term.type)}, where ${showType(type)} belongs`);
  }

  #alike(
    terms: Compiled[],
    syntaxes: Syntax[],
    type = terms.some(({ type }) => type === REAL) ? REAL : terms[0].type,
  ): Compiled[] {
    return terms.map((term, i) => this.#as(type, term, syntaxes[i]));
  }

  #compile(syntax: Syntax, scope: Scope): Compiled {
    const compiled = "atom" in syntax ? this.#atom(syntax, scope) : this.#list(syntax, scope);
    if (compiled.steps > MOST_STEPS) {
      throw this.#fail(syntax, `this takes more steps to evaluate than the limit of ${MOST_STEPS}`);
    }
    if (compiled.degree > HIGHEST_DEGREE) {
      throw this.#fail(syntax, `this has a higher degree than the limit of ${HIGHEST_DEGREE}`);
    }
    return compiled;
  }

  #atom(syntax: Syntax & { atom: string }, scope: Scope): Compiled {
    const { atom } = syntax;
    if (atom[0] === '"') throw this.#fail(syntax, "strings are not supported");
    if (!/^(\d+(\.\d+)?|#x[\da-fA-F]+|#b[01]+)$/.test(atom)) {
      const name = this.#name(syntax, syntax);
      if (name === "true" || name === "false") {
        return scope.get(name) ?? this.#constant(BOOL, name === "true");
      }
      const isMode = ROUNDING_MODES.has(name) || OTHER_MODES.includes(name);
      const isOwn = !isMode || scope.has(name) || this.definitions.has(name) ||
        this.declarations.madeBy(name, [], syntax);
      if (!isOwn && OTHER_MODES.includes(name)) {
        throw this.#fail(syntax, `${name} is not supported: ${MODE_REFUSAL}`);
      }
      const mode = !isOwn && ROUNDING_MODES.get(name);
      return mode
        ? this.#constant(mode, mode.text)
        : scope.get(name) ?? this.#apply(syntax, syntax, [], []);
    }
    const width = (atom.length - 2) * (atom[1] === "x" ? 4 : 1);
    if (atom[0] === "#" ? width > WIDEST : atom.length > MOST_DIGITS) {
      throw this.#fail(syntax, "this number is too long");
    }
    if (atom[0] === "#") return this.#number(bitVec(width), BigInt(`0${atom.slice(1)}`));
    return atom.includes(".")
      ? this.#number(REAL, Fraction.parse(atom))
      : this.#number(INT, BigInt(atom));
  }

  #number(type: SmtType, value: unknown): Compiled {
    this.numbers.push([type, value]);
    return this.#constant(type, value);
  }

  #list(syntax: Syntax, scope: Scope): Compiled {
    const [head, ...rest] = itemsOf(syntax);
    const form = head && "atom" in head ? head.atom : undefined;
    if (BINDERS.includes(form!)) throw this.#fail(syntax, `${form} is not supported`);
    if (rest.length === 0) throw this.#fail(syntax, "expected a function and its arguments");
    if (form === "!") return this.#compile(rest[0], scope);
    if (form === "as") {
      const name = this.#name(rest[0], syntax);
      if (!scope.has(name) && name !== "true" && name !== "false") {
        return this.#apply(syntax, syntax, [], []);
      }
      return this.#as(
        this.declarations.resolve(rest[1] ?? syntax),
        this.#compile(rest[0], scope),
        syntax,
      );
    }
    if (form === "_") {
      const float = floatOf(rest.slice(1).map(headOf));
      if (float && NAMED_FLOATS.has(headOf(rest[0])!)) {
        return this.#constant(float, NAMED_FLOATS.get(headOf(rest[0])!));
      }
      const [, digits] = /^bv(\d{1,400})$/.exec(headOf(rest[0]) ?? "") ?? [];
      if (digits === undefined) {
        throw this.#fail(syntax, `${headOf(rest[0])} is not supported here`);
      }
      const type = this.declarations.resolve(
        syntaxOf(["_", "BitVec", headOf(rest[1]) ?? ""], syntax.offset),
      );
      return this.#number(type, BigInt.asUintN((type as { width: number }).width, BigInt(digits)));
    }
    if (form !== "let" && form !== "match") {
      const called = headOf(head) === "as" ? itemsOf(head)[1] : head;
      if (called && "atom" in called && scope.has(this.#name(called, syntax))) {
        throw this.#fail(
          called,
          `${called.atom} is a variable here, which hides any function of that name`,
        );
      }
      return this.#apply(
        syntax,
        head,
        rest.map((arg) => this.#compile(arg, scope)),
        rest,
      );
    }
    if (rest.length !== 2) throw this.#fail(syntax, `${form} takes two parts`);
    return form === "match" ? this.#match(syntax, scope) : this.#bind(
      this.#pairs(itemsOf(rest[0])).map(([name, term]) => [name, this.#compile(term, scope)]),
      rest[1],
      scope,
    );
  }

  #bind(pairs: [string, Compiled][], syntax: Syntax, scope: Scope): Compiled {
    const locals = pairs.map(([, { type, degree }]) => this.#local(type, degree));
    const body = this.#compile(
      syntax,
      new Map([...scope, ...pairs.map(([name], i) => [name, locals[i]] as const)]),
    );
    return bound(locals, pairs.map(([, value]) => value), body);
  }

  /** Compiles `match` to testers and selectors, by which the standard defines it. */
  #match(syntax: Syntax, scope: Scope): Compiled {
    const [, subject, list] = itemsOf(syntax);
    const value = this.#compile(subject, scope);
    const { type } = value;
    if (type.kind !== "Data") {
      throw this.#fail(subject, `match needs a datatype, but this is ${showType(type)}`);
    }
    const local = this.#local(type, value.degree);
    const cases = itemsOf(list).map((item) => {
      const [pattern, body, extra] = itemsOf(item);
      if (!body || extra) throw this.#fail(item, "expected (pattern term)");
      const [name, ...names] = ("atom" in pattern ? [pattern] : pattern.items).map((part) =>
        this.#name(part, pattern)
      );
      const made = type.constructors.find((other) => other.name === name);
      if (made ? made.fields.length !== names.length : "items" in pattern) {
        throw this.#fail(pattern, `this is no pattern of ${showType(type)}`);
      }
      const pairs = made
        ? names.map((name, i): [string, Compiled] => [name, selection(local, made, i)])
        : [[name, local] as [string, Compiled]];
      return { made, body, term: this.#bind(pairs, body, scope) };
    });
    const missing = type.constructors.find((made) =>
      cases.every((other) => other.made && other.made !== made)
    );
    if (missing) throw this.#fail(syntax, `this match lacks a case for ${missing.name}`);
    const terms = this.#alike(cases.map(({ term }) => term), cases.map(({ body }) => body));
    const choice = terms.reduceRight((rest, term, i) =>
      cases[i].made ? chosen(tested(local, cases[i].made), term, rest) : term
    );
    return bound([local], [value], choice);
  }

  #apply(syntax: Syntax, head: Syntax, args: Compiled[], syntaxes: Syntax[]): Compiled {
    const [mark, inner, ...more] = itemsOf(head);
    const form = mark && headOf(mark);
    if (mark && form !== "_" && form !== "as") {
      throw this.#fail(head, "expected the name of a function");
    }
    const name = this.#name(mark ? inner : head, head);
    const types = args.map(({ type }) => type);
    const wanted = form === "as" ? this.declarations.resolve(more[0] ?? head) : undefined;
    const found = form === "_" ? undefined : this.#own(syntax, name, args, syntaxes, wanted);
    if (found) return wanted ? this.#as(wanted, found, syntax) : found;

    const constructors = types.length === 1 && types[0].kind === "Data"
      ? types[0].constructors
      : [];
    const tester = constructors.find((made) =>
      form === "_"
        ? name === "is" && made.name === this.#name(more[0], head)
        : name === `is-${made.name}`
    );
    if (tester) return tested(args[0], tester);
    if (name === "ite" && args.length === 3) {
      const [a, b] = this.#alike(args.slice(1), syntaxes.slice(1));
      return chosen(this.#as(BOOL, args[0], syntaxes[0]), a, b);
    }
    if (["and", "or", "=>"].includes(name) && args.length > (name === "=>" ? 1 : 0)) {
      return connective(name, this.#alike(args, syntaxes, BOOL));
    }

    const indices = form === "_"
      ? more.map((index) => /^\d{1,9}$/.test(headOf(index) ?? "") ? Number(headOf(index)) : NaN)
      : [];
    const isReal = types.every(({ kind }) => kind === "Int" || kind === "Real") &&
      (name === "/" || types.includes(REAL));
    const alike = isReal
      ? this.#alike(args, syntaxes, REAL)
      : args.map((arg, i) =>
        name === "to_fp" && arg.type === INT ? this.#as(REAL, arg, syntaxes[i]) : arg
      );
    const theory = indices.includes(NaN)
      ? undefined
      : THEORIES.get(name)?.(alike.map(({ type }) => type), indices);
    if (theory) {
      const text = isDistrusted(name, alike)
        ? this.declarations.uninterpreted(
          [name, ...indices].join(" "),
          alike.map(({ type }) => type),
          theory.gives,
        )
        : indices.length > 0
        ? `(_ ${name} ${indices.join(" ")})`
        : name;
      const applied = strict(theory.gives, text, alike, theory.run);
      if (theory.spell) applied.text = theory.spell(alike.map(({ text }) => text));
      return name === "*" || name === "/"
        ? { ...applied, degree: alike.reduce((sum, { degree }) => sum + degree, 0) }
        : applied;
    }
    if (types[0]?.text === "RTZ" && !/to_|Integral/.test(name)) {
      throw this.#fail(syntaxes[0], `RTZ is not supported in ${name}: ${MODE_REFUSAL}`);
    }
    const isKnown = THEORIES.has(name) || this.definitions.has(name) ||
      ["ite", "is", "and", "or", "=>"].includes(name);
    throw this.#fail(
      syntax,
      isKnown
        ? `${name} does not take ${types.map(showType).join(" ") || "no arguments"}${
          indices.length > 0 ? ", with these indices" : ""
        }`
        : `${name} is not defined above, and is no function of a supported theory`,
    );
  }

  /** A function, selector or constructor of the file's own. */
  #own(
    syntax: Syntax,
    name: string,
    args: Compiled[],
    syntaxes: Syntax[],
    wanted?: SmtType,
  ): Compiled | undefined {
    const types = args.map(({ type }) => type);
    const [only, ...others] = this.definitions.get(name) ?? [];
    const definition = this.#defined(name, types) ??
      (others.length === 0 && only?.takes.length === args.length && !THEORIES.has(name)
        ? only
        : undefined);
    if (definition) {
      const given = args.map((arg, i) => this.#as(definition.takes[i], arg, syntaxes[i]));
      const { text, steps, degree } = combined(definition.type, definition.text, given);
      const run = (frame: Frame) => definition.run(given.map((arg) => arg.run(frame)));
      return {
        type: definition.type,
        text,
        run,
        steps: steps + definition.steps,
        degree: degree * definition.degree,
      };
    }
    for (
      const made of types.length === 1 && types[0].kind === "Data" ? types[0].constructors : []
    ) {
      const index = made.fields.findIndex((field) => field.name === name);
      if (index >= 0) return selection(args[0], made, index);
    }
    const type = wanted?.kind === "Data" ? wanted : this.declarations.madeBy(name, types, syntax);
    const made = type?.constructors.find((other) => other.name === name);
    if (!made) return undefined;
    if (made.fields.length !== args.length) {
      throw this.#fail(syntax, `${name} takes ${plural(made.fields.length, "argument")}`);
    }
    const fields = args.map((arg, i) => this.#as(made.fields[i].type, arg, syntaxes[i]));
    return strict(type!, made.text, fields, (...fields) => ({ made, fields }));
  }
}
