/** Which of a Rust file's macros and functions build rules, as far as their text shows. */

import type { Names } from "../names.ts";
import { EGG_MACRO, type Macro } from "./rust_expansion.ts";
import type { Resolved } from "./rust_names.ts";
import type { RustFunction } from "./rust_scopes.ts";
import {
  flat,
  indexOf,
  isWord,
  levelsOf,
  type RustToken,
  showTokens,
  type Tokens,
} from "./rust_syntax.ts";

export class Builders {
  /** The names of the macros, and of the functions of strings, that may build rules. */
  readonly #names = new Set<string>();
  /** The names of the functions that the file's code uses. */
  readonly #used = new Set<string>();
  /** The words in the macros that a names file explains. */
  readonly #explained = new Set<string>();
  readonly #tables: string[] = [];
  readonly #macros: string[];

  constructor(tokens: Resolved[], macros: Macro[], private names: Names) {
    this.#macros = macros.map(({ name }) => name.text);
    const bodies: [string, RustToken[]][] = [];
    for (const { name, arms } of macros) {
      bodies.push([name.text, arms.flat()]);
      if (!names.defines(`${name.text}!`)) continue;
      for (const { text } of flat(arms.flat())) this.#explained.add(text);
    }
    for (const { binding, bodyOf, defines, text, inside } of flat(tokens) as Resolved[]) {
      if (binding?.function) this.#used.add(binding.function.name);
      if (text === "[" && defines && !defines.variable) this.#tables.push(defines.path.at(-1)!);
      if (bodyOf?.takesString) bodies.push([bodyOf.name, inside!]);
    }
    for (let before = -1; before < this.#names.size;) {
      before = this.#names.size;
      for (const [name, body] of bodies) if (this.mayBuild(body)) this.#names.add(name);
    }
  }

  /** What other files may build rules with: these macros, with their `!`, these functions, and this file's tables of rules. */
  get all(): string[] {
    const marked = (name: string) => this.#macros.includes(name) ? `${name}!` : name;
    return [...this.#names.values().map(marked), ...this.#tables];
  }

  has(name: string): boolean {
    return this.#names.has(name);
  }

  mayBuild(tokens: RustToken[]): boolean {
    return levelsOf(tokens).some((level: readonly Resolved[]) =>
      level.some(({ text, macro = text, binding }, i) => {
        const next = level[i + 1]?.text;
        if (next === "!") {
          return EGG_MACRO.test(macro) || this.has(macro) || this.names.defines(`${macro}!`);
        }
        // The names in a macro's definition are not resolved.
        if (!binding) return text === "Rewrite" ? next === "::" : this.has(text) && next === "(";
        return binding.path.at(-2) === "Rewrite" || this.has(binding.function?.name ?? "");
      })
    );
  }

  /** Whether a function builds rules of the strings that it is given. */
  isHelper(own: RustFunction | undefined): own is RustFunction {
    return own !== undefined && own.takesString && this.has(own.name);
  }

  isUsed({ name }: RustFunction): boolean {
    return this.#used.has(name);
  }

  /** Whether a names file says what a function makes of its parameters, itself or through a macro. */
  isExplained({ name }: RustFunction): boolean {
    return this.names.defines(name) || this.#explained.has(name);
  }
}

export function returnsRules({ returns, scope }: RustFunction): boolean {
  return returns.some((name) => scope.resolve([name]).path.at(-1) === "Rewrite");
}

/** The variables of a function's body that hold rules: those that a `Runner` runs, and those that get a function's rules. */
export function ruleListsIn(body: Resolved[]): string[] {
  const hasRules = ({ text, macro = "", binding }: Resolved) =>
    /^Rewrite\b/.test(text) || EGG_MACRO.test(macro) ||
    (binding?.function && returnsRules(binding.function));
  return (levelsOf(body) as Resolved[][]).flatMap((level) =>
    level.flatMap(({ text }, i) => {
      if (isRun(level, i)) return /^&?(\w+)/.exec(showTokens(level[i].inside!))?.[1] ?? [];
      const [name, ...rest] = text === "let"
        ? level.slice(i + 1, indexOf(level, i, ";")).filter(({ text }) => text !== "mut")
        : [];
      // `let runner = Runner::default().run(&rules())` holds none.
      return isWord(name) && !rest.some((_, k) => isRun(rest, k)) && flat(rest).some(hasRules)
        ? name.text
        : [];
    })
  );
}

/** Whether the group at `at` is what `.run(&rules)` takes. */
export function isRun(tokens: Tokens, at: number): boolean {
  return tokens[at].inside?.[0]?.text === "&" && tokens[at - 1]?.text === "run" &&
    tokens[at - 2]?.text === ".";
}
