/**
 * Makes each path in Rust code one token that says what it means, and puts the values of variables
 * and constants in their places. After `let op = "+";`, `format!("({op} ?x 0)")` becomes a string.
 *
 * Only an immutable `let`, a `const` or a `static` of a plain name has a value. Every other way to
 * bind a name makes it unknown: patterns, closures, `for`, `match`, parameters, and other files' macros.
 */

import { checkpoint } from "../../support/checkpoint.ts";
import { EQUALS, functionAt, isStatement, Items } from "./rust_items.ts";
import { type Binding, type RustFunction, Scope } from "./rust_scopes.ts";
import {
  afterAngles,
  attributesOf,
  indexOf,
  isWord,
  type RustToken,
  showTokens,
  splitAt,
  wordsOf,
} from "./rust_syntax.ts";
import { rowLoopAt, rowsOf } from "./rust_tables.ts";
import { bare, formatted, numberOf, stringOf } from "./rust_values.ts";

export interface Resolved extends RustToken {
  inside?: Resolved[];
  /** What a path means, or the variable that a value comes from. */
  binding?: Binding;
  /** For the value in `let x = "…"`, that variable. */
  defines?: Binding;
  /** For a function's body, that function. */
  bodyOf?: RustFunction;
  /** For one round of a loop over a table of rules, its row. */
  row?: Resolved;
}

export class Resolver {
  readonly tokens: Resolved[];
  readonly items: Items;
  #isInRowLoop = false;

  constructor(expanded: RustToken[], isExplained: (macro: string) => boolean) {
    this.items = new Items(isExplained, (code, scope) => valueOf(this.#resolve(code, scope)));
    this.tokens = this.#resolve(expanded, this.items.declared(expanded, new Scope("module")));
  }

  /** The body of a function, with values for its parameters. */
  called(own: RustFunction, args: (Resolved[] | undefined)[] = []): Resolved[] {
    const scope = new Scope("function", own.scope);
    return this.#block(own.body.inside!, withValues(scope, own.parameters, args));
  }

  #block(tokens: readonly RustToken[], outer: Scope): Resolved[] {
    return this.#resolve(tokens, this.items.declared(tokens, new Scope("block", outer)));
  }

  #resolve(tokens: readonly RustToken[], outer: Scope): Resolved[] {
    const runs: Resolved[][] = [];
    // What a closure, a `for` or an `if let` binds is taken to hold to the end of the statement.
    let [block, scope] = [outer, outer];
    for (let i = 0; i < tokens.length;) {
      const token = tokens[i];
      const binders = bindersEnd(tokens, i);
      const unrolled = this.#unrolled(tokens, i, scope);
      let end = i + 1;
      if (unrolled) {
        end = unrolled.end;
        runs.push(unrolled.tokens);
      } else if (binders > i) {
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
        if (!this.items.isKnown(token) && isStatement(tokens, i)) {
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

  /** A loop over a table of rules, as one block for each row. */
  #unrolled(tokens: readonly RustToken[], start: number, scope: Scope) {
    const loop = this.#isInRowLoop ? undefined : rowLoopAt(tokens, start);
    const rows = loop && rowsOf(this.#resolve(loop.table, scope));
    if (!rows) return undefined;
    this.#isInRowLoop = true;
    const blocks = rows.map((row): Resolved => {
      const inner = withValues(scope, loop.cells, splitAt(row.inside!, ","));
      return { text: "{", offset: row.offset, inside: this.#block(loop.body, inner), row };
    });
    this.#isInRowLoop = false;
    return { tokens: blocks, end: loop.end };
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
    const binding = this.items.byKeyword.get(tokens[i]);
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
    const inside = this.items.isKnown(name)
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
      const binding = after === "(" && names.length === 1
        ? this.items.method(first.text)
        : undefined;
      return { tokens: [{ ...token, binding: binding ?? { path: names, isForeign: true } }], end };
    }
    const found = scope.resolve(names, first);
    const binding = found.isForeign && found.path.length > 1
      ? this.items.method(names.at(-1)!, found.path.at(-2)) ?? found
      : found;
    binding.isUsed = true;
    const value: Resolved | undefined = binding.value?.();
    const made = value ? { binding, ...value, offset: first.offset } : { ...token, binding };
    return { tokens: [made], end };
  }
}

/** A scope in which parameters have values. One that is more than a name, such as `mut x`, is unknown. */
function withValues(
  outer: Scope,
  parameters: RustToken[][],
  args: (RustToken[] | undefined)[],
): Scope {
  checkpoint();
  let scope = outer.hiding(wordsOf(parameters.flat()));
  for (const [i, [variable, ...more]] of parameters.entries()) {
    const arg = args[i];
    if (!arg?.length || more.length > 0 || !isWord(variable)) continue;
    const value = arg.length === 1 ? arg[0] : { text: "(", offset: arg[0].offset, inside: arg };
    const binding = { path: [variable.text], variable, value: () => value };
    scope = new Scope("block", scope).declare(variable.text, binding);
  }
  return scope;
}

/** The string, number or table of rules that an expression comes to, as one token. */
function valueOf(tokens: Resolved[]): RustToken | undefined {
  if (rowsOf(tokens)) return bare(tokens).at(-1);
  const string = stringOf(tokens);
  if (string) return { text: string.text, offset: string.offset, string: string.string };
  if (numberOf(tokens) === undefined) return undefined;
  return tokens.length === 1 ? tokens[0] : { text: "(", offset: tokens[0].offset, inside: tokens };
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
