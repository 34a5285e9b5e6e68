/** Declares the items of a Rust file in their scopes: its functions, constants, structs, modules and imports. */

import { EGG_MACRO, PLAIN_MACRO } from "./rust_expansion.ts";
import { type Binding, type RustFunction, Scope } from "./rust_scopes.ts";
import {
  afterAngles,
  attributesOf,
  importsOf,
  indexOf,
  isWord,
  type RustToken,
  showTokens,
  splitAt,
  type Tokens,
  wordsOf,
} from "./rust_syntax.ts";

/** In `let x: Vec<T>= …`, the `=` is part of another token. */
export const EQUALS = ["=", ">=", ">>="];

const textsOf = (tokens: Tokens) => wordsOf(tokens).map(({ text }) => text);

export class Items {
  /** The binding that each item's keyword declares. */
  readonly byKeyword = new WeakMap<RustToken, Binding>();
  /** The functions of `impl` blocks, with the words of the block's header. */
  readonly #methods = new Map<string, { header: string[]; function?: RustFunction }[]>();

  /** `isExplained` says which macros a names file explains, and `evaluate` what a constant's code comes to. */
  constructor(
    private isExplained: (macro: string) => boolean,
    private evaluate: (code: Tokens, scope: Scope) => RustToken | undefined,
  ) {}

  /** The `apply_one` of a struct, if the file has one only, and does not replace egg's `apply_matches` that calls it. */
  applyOneOf(struct: string): RustFunction | undefined {
    const [ones, others] = ["apply_one", "apply_matches"].map((name) =>
      (this.#methods.get(name) ?? []).filter(({ header }) =>
        header.includes("Applier") && header.slice(header.indexOf("for")).includes(struct)
      )
    );
    return ones.length === 1 && others.length === 0 ? ones[0].function : undefined;
  }

  /** Whether a call of a macro is known to declare nothing, and to bind no variable. */
  isKnown({ macro, fault }: RustToken): boolean {
    return !fault &&
      (EGG_MACRO.test(macro!) || PLAIN_MACRO.test(macro!) || this.isExplained(macro!));
  }

  /** Declares the items of a block or module, which hold in all of it, wherever they stand. */
  declared(tokens: readonly RustToken[], scope: Scope): Scope {
    for (const [i, token] of tokens.entries()) {
      if (token.macro && !this.isKnown(token) && isStatement(tokens, i)) scope.globs.push([]);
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
        this.byKeyword.set(token, binding);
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
          module: body && this.declared(body, new Scope("module", scope, tokens[i + 1].text)),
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
        return value = this.evaluate(tokens.slice(equals + 1, end), scope);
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
  method(name: string, type?: string): Binding | undefined {
    const known = (this.#methods.get(name) ?? [])
      .filter(({ header }) => !type || type === "Self" || header.includes(type));
    if (known.length === 0) return undefined;
    const path = type ? [type, name] : [name];
    return { path, function: known.length === 1 ? known[0].function : undefined };
  }
}

/** The fields of a struct's declaration or literal, in order. */
export function fieldsOf(group: RustToken): string[] {
  return splitAt<RustToken & { binding?: Binding }>(group.inside!, ",").flatMap((field) => {
    // In `Range { low }`, a value may have taken the place of `low`.
    if (field.length === 1) return field[0].binding?.path.at(-1) ?? [];
    const colon = indexOf(field, 1, ":");
    return colon < field.length ? field[colon - 1].text : [];
  });
}

export function isStatement(tokens: readonly RustToken[], at: number): boolean {
  if (!/^([;{[]|unsafe)$/.test(tokens[at - 1]?.text ?? ";")) return false;
  return !tokens[at].macro || tokens[at + 2].text === "{" || tokens[at + 3]?.text === ";";
}

/** The function whose `fn` is at `i`, if it has a body. */
export function functionAt(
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
