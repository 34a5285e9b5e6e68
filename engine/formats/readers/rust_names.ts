/**
 * Makes each path in Rust code one token that says what it means, and puts the values of variables
 * and constants in their places. After `let op = "+";`, `format!("({op} ?x 0)")` becomes a string.
 *
 * Only an immutable `let`, a `const` or a `static` of a plain name has a value. Every other way to
 * bind a name makes it unknown: patterns, closures, `for`, `match`, parameters, and other files' macros.
 */

import { checkpoint } from "../../support/checkpoint.ts";
import { EGG_MACRO, PLAIN_MACRO } from "./rust_expansion.ts";
import { type Binding, type RustFunction, Scope } from "./rust_scopes.ts";
import {
  afterAngles,
  attributesOf,
  flat,
  importsOf,
  indexOf,
  isWord,
  type RustToken,
  showTokens,
  splitAt,
} from "./rust_syntax.ts";
import { formatted, numberOf, stringOf } from "./rust_values.ts";

export interface Resolved extends RustToken {
  inside?: Resolved[];
  /** What a path means, or the variable that a value comes from. */
  binding?: Binding;
  /** For the value in `let x = "…"`, that variable. */
  defines?: Binding;
  /** For a function's body, that function. */
  bodyOf?: RustFunction;
}

/** In `let x: Vec<T>= …`, the `=` is part of another token. */
const EQUALS = ["=", ">=", ">>="];

const wordsOf = (tokens: readonly RustToken[]) => flat(tokens).filter(isWord);
const textsOf = (tokens: readonly RustToken[]) => wordsOf(tokens).map(({ text }) => text);

/** The fields of a struct's declaration or literal, in order. */
export function fieldsOf(group: Resolved): string[] {
  return splitAt(group.inside!, ",").flatMap((field) => {
    // In `Range { low }`, a value may have taken the place of `low`.
    if (field.length === 1) return field[0].binding?.path.at(-1) ?? [];
    const colon = indexOf(field, 1, ":");
    return colon < field.length ? field[colon - 1].text : [];
  });
}

export class Resolver {
  readonly tokens: Resolved[];
  /** The functions of `impl` blocks, with the words of the block's header. */
  readonly #methods = new Map<string, { header: string[]; function?: RustFunction }[]>();
  /** The binding that each item's keyword declares. */
  readonly #items = new WeakMap<RustToken, Binding>();

  /** A macro that a names file explains builds a rule, and declares nothing. */
  constructor(expanded: RustToken[], private isExplained: (macro: string) => boolean) {
    this.tokens = this.#resolve(expanded, this.#declared(expanded, new Scope("module")));
  }

  /** The body of a function, with values for its parameters. */
  called(own: RustFunction, args: (Resolved[] | undefined)[] = []): Resolved[] {
    checkpoint();
    let scope = new Scope("function", own.scope).hiding(wordsOf(own.parameters.flat()));
    for (const [i, [variable, ...more]] of own.parameters.entries()) {
      const arg = args[i];
      if (!arg?.length || more.length > 0 || !isWord(variable)) continue;
      const value = arg.length === 1 ? arg[0] : { text: "(", offset: arg[0].offset, inside: arg };
      const binding = { path: [variable.text], variable, value: () => value };
      scope = new Scope("block", scope).declare(variable.text, binding);
    }
    return this.#block(own.body.inside!, scope);
  }

  /** The `apply_one` of a struct, if the file has one only, and does not replace egg's `apply_matches` that calls it. */
  applyOneOf(struct: string): RustFunction | undefined {
    const [ones, others] = ["apply_one", "apply_matches"].map((name) =>
      (this.#methods.get(name) ?? []).filter(({ header }) =>
        header.includes("Applier") && header.slice(header.indexOf("for")).includes(struct)
      )
    );
    return ones.length === 1 && others.length === 0 ? ones[0].function : undefined;
  }

  #isKnown({ macro, fault }: RustToken): boolean {
    return !fault &&
      (EGG_MACRO.test(macro!) || PLAIN_MACRO.test(macro!) || this.isExplained(macro!));
  }

  /** Declares the items of a block or module, which hold in all of it, wherever they stand. */
  #declared(tokens: readonly RustToken[], scope: Scope): Scope {
    for (const [i, token] of tokens.entries()) {
      if (token.macro && !this.#isKnown(token) && isStatement(tokens, i)) scope.globs.push([]);
      if (!/^(use|const|static|fn|mod|struct|type|impl)$/.test(token.text)) continue;
      const isConditional = attributesOf(tokens, i).includes("cfg");
      if (token.text === "use") {
        for (const { name, path } of importsOf(tokens.slice(i + 1, indexOf(tokens, i, ";")))) {
          // Neither these crates nor an enum's variants have a string or a function that builds rules.
          const isHarmless = /^(egg|std|core)$/.test(path[0]) || /^\p{Lu}/u.test(path.at(-1)!);
          if (name !== "*") scope.declare(name, { path, alias: { path, scope }, isConditional });
          else if (!isHarmless) scope.globs.push(isConditional ? [] : path);
        }
      } else if (token.text === "impl") this.#declareMethods(tokens, i, scope);
      else {
        const name = tokens[tokens[i + 1]?.text === "mut" ? i + 2 : i + 1];
        if (!isWord(name) || /^(fn|unsafe|async|extern)$/.test(name.text)) continue;
        const path = [...scope.path, name.text];
        const binding = { path, isConditional, ...this.#item(tokens, i, scope) };
        this.#items.set(token, binding);
        // `mod rules;` has nothing to look up, and must not clash with `fn rules`.
        if (token.text !== "mod" || binding.module) scope.declare(name.text, binding);
      }
    }
    return scope;
  }

  #item(tokens: readonly RustToken[], i: number, scope: Scope): Partial<Binding> {
    const body = tokens[indexOf(tokens, i, "{", ";")]?.inside;
    const [equals, end] = [indexOf(tokens, i, ...EQUALS, ";"), indexOf(tokens, i, ";")];
    switch (tokens[i].text) {
      case "fn":
        return { function: functionAt(tokens, i, scope) };
      case "mod":
        return {
          module: body && this.#declared(body, new Scope("module", scope, tokens[i + 1].text)),
        };
      case "struct":
        return { fields: fieldsOf({ ...tokens[i], inside: body ?? [] }) };
      case "type": {
        const path = textsOf(tokens.slice(equals + 1, indexOf(tokens, equals, "<", ";")));
        return path.length > 0 ? { alias: { path, scope } } : {};
      }
    }
    if (tokens[i + 1].text === "mut") return {};
    let value: RustToken | undefined;
    let isStarted = false;
    return {
      value: () => {
        if (isStarted) return value;
        isStarted = true;
        return value = valueOf(this.#resolve(tokens.slice(equals + 1, end), scope));
      },
    };
  }

  #declareMethods(tokens: readonly RustToken[], start: number, scope: Scope): void {
    if (!isStatement(tokens, start)) return;
    const end = indexOf(tokens, start, "{", ";");
    const [header, body] = [textsOf(tokens.slice(start, end)), tokens[end]?.inside ?? []];
    for (const i of body.keys()) {
      const own = functionAt(body, i, scope);
      if (!own) continue;
      const known = this.#methods.getOrInsert(own.name, []);
      if (known.every((other) => other.function?.body !== own.body)) {
        known.push({ header, function: own });
      }
    }
  }

  /** What `Type::name`, or with no type `.name`, means: the one method of that name in the file. */
  #method(name: string, type?: string): Binding | undefined {
    const known = (this.#methods.get(name) ?? [])
      .filter(({ header }) => !type || type === "Self" || header.includes(type));
    if (known.length === 0) return undefined;
    const path = type ? [type, name] : [name];
    return { path, function: known.length === 1 ? known[0].function : undefined };
  }

  #block(tokens: readonly RustToken[], outer: Scope): Resolved[] {
    return this.#resolve(tokens, this.#declared(tokens, new Scope("block", outer)));
  }

  #resolve(tokens: readonly RustToken[], outer: Scope): Resolved[] {
    const runs: Resolved[][] = [];
    // What a closure, a `for` or an `if let` binds is taken to hold to the end of the statement.
    let [block, scope] = [outer, outer];
    for (let i = 0; i < tokens.length;) {
      const token = tokens[i];
      const binders = bindersEnd(tokens, i);
      let end = i + 1;
      if (binders > i) {
        end = binders;
        runs.push(tokens.slice(i, end));
        scope = scope.hiding(wordsOf(tokens.slice(i + 1, end)));
      } else if (token.text === "let") {
        end = indexOf(tokens, i, ";");
        const made = this.#let(
          tokens.slice(i, end),
          block,
          attributesOf(tokens, i).includes("cfg"),
        );
        runs.push(made.tokens);
        block = scope = made.scope;
      } else if (token.macro) {
        end = i + 3;
        runs.push(this.#macro(tokens.slice(i, end), scope));
        if (!this.#isKnown(token) && isStatement(tokens, i)) {
          block = scope = scope.hiding(
            wordsOf([tokens[i + 2]]).filter((word) => scope.resolve([word.text], word).variable),
          );
        }
      } else if (token.inside) {
        runs.push([this.#group(tokens, i, scope)]);
      } else if (token.text === "<=" && tokens[i + 1]?.text === ">") {
        end = i + 2;
        runs.push([{ ...token, text: "<=>" }]);
      } else if (isWord(token)) {
        const made = this.#itemAt(tokens, i, scope) ?? this.#path(tokens, i, scope);
        runs.push(made.tokens);
        end = made.end;
      } else {
        runs.push([token]);
        if (token.text === ";") scope = block;
      }
      i = end;
    }
    return runs.flat();
  }

  #let(statement: RustToken[], outer: Scope, isConditional: boolean) {
    const equals = indexOf(statement, 0, ...EQUALS);
    const pattern = statement.slice(1, indexOf(statement, 0, ":", "="));
    const given = this.#resolve(statement.slice(equals + 1), outer);
    const value = pattern.length === 1 && isWord(pattern[0]) ? valueOf(given) : undefined;
    const head = statement.slice(0, equals + 1);
    if (!value) return { tokens: [...head, ...given], scope: outer.hiding(wordsOf(pattern)) };
    const [variable] = pattern;
    const binding = { path: [variable.text], variable, value: () => value, isConditional };
    return {
      tokens: [...head, { ...value, defines: binding }],
      scope: new Scope("block", outer).declare(variable.text, binding),
    };
  }

  /** The item whose keyword is at `i`, if its parts are no plain expressions. */
  #itemAt(tokens: readonly RustToken[], i: number, scope: Scope) {
    const { text } = tokens[i];
    if (!/^(use|fn|mod|const|static)$/.test(text)) return undefined;
    const binding = this.#items.get(tokens[i]);
    const value = binding?.value?.();
    const last = text === "use" || value ? indexOf(tokens, i, ";") : indexOf(tokens, i, "{", ";");
    const own = functionAt(tokens, i, scope);
    const made = (...body: Resolved[]) => ({ tokens: [tokens[i], ...body], end: last + 1 });
    if (text === "use") return { tokens: [], end: last };
    if (value) return { ...made({ ...value, defines: binding }), end: last };
    if (own) return made({ ...own.body, inside: this.called(own), bodyOf: own });
    if (!binding?.module) return undefined;
    return made({ ...tokens[last], inside: this.#resolve(tokens[last].inside!, binding.module) });
  }

  #group(tokens: readonly RustToken[], i: number, scope: Scope): Resolved {
    const group = tokens[i];
    const own = group.inside!;
    if (group.text !== "{") return { ...group, inside: this.#resolve(own, scope) };
    // The constants and functions of an `impl` or a `trait` are reached only through a path.
    let start = i;
    while (start > 0 && !/^[;{]$/.test(tokens[start - 1].text)) start--;
    const isImpl = tokens.slice(start, i).some(({ text }) => text === "impl" || text === "trait");
    const inside = isImpl
      ? this.#resolve(own, scope)
      : this.#block(own, scope.hiding(wordsOf(armPatterns(own))));
    return { ...group, inside };
  }

  #macro([name, bang, group]: RustToken[], scope: Scope): Resolved[] {
    const [args, macro] = [group.inside!, name.fault ? "" : name.macro!];
    // Another file's macro may bind any variable that is written in it.
    const inside = this.#isKnown(name)
      ? this.#resolve(args, scope)
      : this.#block(args, new Scope("function", scope));
    const captured = (text: string) => {
      const binding = scope.resolve([text], args[0]);
      binding.isUsed = true;
      const value = binding.value?.();
      return value && [value];
    };
    const value = macro === "stringify" && args.length === 1 && !args[0].inside
      ? args[0].text
      : /^(format|concat)$/.test(macro)
      ? formatted(macro, inside, captured)
      : undefined;
    if (value === undefined) return [name, bang, { ...group, inside }];
    return [{ text: JSON.stringify(value), offset: (args[0] ?? name).offset, string: { value } }];
  }

  /** The path that starts at `start` as one token, or its value. */
  #path(tokens: readonly RustToken[], start: number, scope: Scope) {
    const first = tokens[start];
    const names = [first.text];
    let end = start + 1;
    while (tokens[end]?.text === "::") {
      const after = afterAngles(tokens, end + 1);
      if (after > end + 1) end = after;
      else if (!isWord(tokens[end + 1])) break;
      else {
        names.push(tokens[end + 1].text);
        end += 2;
      }
    }
    const [before, after] = [tokens[start - 1]?.text, tokens[end]?.text];
    const token = { ...first, text: showTokens(tokens.slice(start, end)) };
    // `name:` and `name =` are a field and a named argument.
    if (after === ":" || after === "=") return { tokens: [token], end };
    if (before === "." || before === "::") {
      const binding = after === "(" && names.length === 1 ? this.#method(first.text) : undefined;
      return { tokens: [{ ...token, binding: binding ?? { path: names, isForeign: true } }], end };
    }
    const found = scope.resolve(names, first);
    const binding = found.isForeign && found.path.length > 1
      ? this.#method(names.at(-1)!, found.path.at(-2)) ?? found
      : found;
    binding.isUsed = true;
    const value: Resolved | undefined = binding.value?.();
    const made = value ? { binding, ...value, offset: first.offset } : { ...token, binding };
    return { tokens: [made], end };
  }
}

/** The string or number that an expression comes to, as one token. */
function valueOf(tokens: Resolved[]): RustToken | undefined {
  const string = stringOf(tokens);
  if (string) return { text: string.text, offset: string.offset, string: string.string };
  if (numberOf(tokens) === undefined) return undefined;
  return tokens.length === 1 ? tokens[0] : { text: "(", offset: tokens[0].offset, inside: tokens };
}

function isStatement(tokens: readonly RustToken[], at: number): boolean {
  if (!/^([;{[]|unsafe)$/.test(tokens[at - 1]?.text ?? ";")) return false;
  return !tokens[at].macro || tokens[at + 2].text === "{" || tokens[at + 3]?.text === ";";
}

/** The end of `for PATTERN`, of the `let PATTERN` of a condition, or of `|PARAMETERS|`; `start` if none is there. */
function bindersEnd(tokens: readonly RustToken[], start: number): number {
  const [{ text }, before] = [tokens[start], tokens[start - 1]];
  if (text === "let" && /^(if|while|&&)$/.test(before?.text)) return indexOf(tokens, start, "=");
  if (text === "for") {
    const end = indexOf(tokens, start + 1, "in", ";", "for");
    return tokens[end]?.text === "in" ? end : start;
  }
  const isOperand = (isWord(before) && !/^(move|return|break|async|mut|in)$/.test(before.text)) ||
    /^[(?\d]/.test(before?.text ?? "");
  if (text !== "|" || isOperand) return start;
  // In `|a||b| …`, the `||` ends one list and starts the next.
  const end = indexOf(tokens, start + 1, "|", ";", "=>");
  return tokens[end]?.text === "|" ? end + 1 : start;
}

/** The patterns and guards of the arms of a `match`. */
function armPatterns(tokens: readonly RustToken[]): RustToken[] {
  const patterns: RustToken[] = [];
  for (let start = 0;;) {
    const arrow = indexOf(tokens, start, "=>");
    if (arrow >= tokens.length) return patterns;
    patterns.push(...tokens.slice(start, arrow));
    // An arm that ends in a block needs no comma, so the next pattern may start after any block.
    start = indexOf(tokens, arrow + 1, ",", "{") + 1;
  }
}

/** The function whose `fn` is at `i`, if it has a body. */
function functionAt(
  tokens: readonly RustToken[],
  i: number,
  scope: Scope,
): RustFunction | undefined {
  if (tokens[i].text !== "fn" || !isWord(tokens[i + 1])) return undefined;
  const list = afterAngles(tokens, i + 2);
  const end = indexOf(tokens, list, "{", ";");
  if (tokens[list]?.text !== "(" || tokens[end]?.text !== "{") return undefined;
  const given = tokens[list].inside!;
  // A part with no colon is `self`, or the rest of a type such as `Map<K, V>`.
  const parameters = splitAt(given, ",")
    .filter((part) => part.some(({ text }) => text === ":") && part[0].text !== "self")
    .map((part) => part.slice(0, indexOf(part, 0, ":")));
  return {
    name: tokens[i + 1].text,
    parameters,
    takesString: /\b(str|String)\b/.test(showTokens(tokens.slice(i + 2, list + 1))),
    returns: textsOf(tokens.slice(list + 1, end)),
    body: tokens[end],
    scope,
  };
}
