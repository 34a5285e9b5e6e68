/**
 * Replaces each call of a Rust file's own macros by its expansion. A call stays, with a `fault`, if
 * that is not certain: say, if the macro has one definition for each side of a `#[cfg]`.
 */

import { checkpoint } from "../../support/checkpoint.ts";
import { inputLimits } from "../../support/limits.ts";
import { matchArm, transcribe, Unexpandable } from "./rust_macros.ts";
import {
  attributesOf,
  flat,
  importsOf,
  indexOf,
  isMacroCall,
  isWord,
  levelsOf,
  type RustToken,
  showTokens,
  splitAt,
} from "./rust_syntax.ts";

/** As in rustc. */
const DEEPEST_EXPANSION = 128;
/** How many tokens expansions may have in all. That ends a macro that doubles its arguments at each step. */
const MOST_TOKENS = { inAnyFile: 50_000, perWrittenToken: 200 };

export const EGG_MACRO = /^(rewrite|rw|multi_rewrite)$/;
/** Macros of the standard library, `log` and egg that make no rule, and declare no string or function. */
export const PLAIN_MACRO =
  /^(e?print(ln)?|write(ln)?|panic|todo|unimplemented|unreachable|(debug_)?assert(_eq|_ne)?|dbg|trace|debug|info|warn|error|vec|format|concat|stringify|cfg|define_language)$/;

export interface Macro {
  name: RustToken;
  /** Each is a matcher, an arrow and a body. */
  arms: RustToken[][];
  usedArms: Set<RustToken[]>;
}

/** The macros that a place can call by their bare names. Null stands for several definitions. */
type Visible = Map<string, Macro | null>;

/**
 * Arguments for an arm that the file never calls, if any call of it would give the same code: it has no
 * parameters, or is the only arm and takes only expressions. `($a:expr)` gets `$a`, whose value is unknown.
 */
function unknownArguments({ arms, usedArms }: Macro): RustToken[] | undefined {
  const matchers = arms.filter((arm) => !usedArms.has(arm)).map(([matcher]) => matcher?.inside);
  if (matchers.some((matcher) => matcher?.length === 0)) return [];
  const [matcher] = arms.length === 1 ? matchers : [];
  if (!matcher || !/^(\$\w+:expr(, |$))+$/.test(showTokens(matcher))) return undefined;
  return matcher.filter(({ text }) => text !== ":" && text !== "expr");
}

export class Expansion {
  readonly tokens: RustToken[];
  /** Each definition, with the block that stands in its place and the macros that are visible there. */
  readonly #definitions = new Map<Macro, { block: RustToken; visible: Visible }>();
  /** The original names of what `use … as` renames. */
  readonly #renamed = new Map<string, Set<string>>();
  /** Whether each name that a `use` imports comes from egg. */
  readonly #isFromEgg = new Map<string, boolean>();
  /** The definitions that `#[macro_export]` or `use` lets a call reach from anywhere. */
  readonly #exported: Visible = new Map();
  readonly #macros = new Map<RustToken, Macro>();
  #calls = 0;
  #tokensLeft: number;

  /** A macro that a names file explains is not expanded. */
  constructor(written: RustToken[], private isExplained: (name: string) => boolean) {
    this.#tokensLeft = MOST_TOKENS.inAnyFile + MOST_TOKENS.perWrittenToken * flat(written).length;
    for (const level of levelsOf(written)) this.#survey(level);
    this.tokens = this.#expand(written, new Map(), 0, 0, true);
    // A macro that lists rules may be there to be called from another file.
    for (const [macro, { block, visible }] of this.#definitions) {
      const inside = isExplained(macro.name.text) ? undefined : unknownArguments(macro);
      if (!inside) continue;
      const { offset } = macro.name;
      const call = [macro.name, { text: "!", offset }, { text: "(", offset, inside }];
      block.inside = this.#expand(call, visible, 0, 0, true);
    }
  }

  get macros(): Macro[] {
    return [...this.#definitions.keys()];
  }

  #survey(tokens: readonly RustToken[]): void {
    const imports = tokens.flatMap(({ text }, i) =>
      text === "use" ? importsOf(tokens.slice(i + 1, indexOf(tokens, i, ";"))) : []
    );
    for (const { name, path } of imports) {
      this.#isFromEgg.set(name, this.#isFromEgg.get(name) || path.slice(0, -1).includes("egg"));
      if (name !== path.at(-1)) this.#renamed.getOrInsert(name, new Set()).add(path.at(-1)!);
    }
    for (const i of tokens.keys()) {
      const macro = this.#definitionAt(tokens, i);
      if (!macro) continue;
      const { text } = macro.name;
      const isImported = imports.some(({ path }) => path.join() === text);
      if (isImported || attributesOf(tokens, i).includes("macro_export")) {
        this.#exported.set(text, this.#exported.has(text) ? null : macro);
      }
    }
  }

  #definitionAt(tokens: readonly RustToken[], i: number): Macro | undefined {
    const [name, body] = [tokens[i + 2], tokens[i + 3]];
    if (tokens[i].text !== "macro_rules" || !body?.inside) return undefined;
    return this.#macros.getOrInsert(body, {
      name,
      arms: splitAt(body.inside, ";"),
      usedArms: new Set(),
    });
  }

  /** `depth` counts calls, and `nesting` brackets. Definitions are added to `visible`. */
  #expand(
    tokens: readonly RustToken[],
    visible: Visible,
    depth: number,
    nesting: number,
    isBlock: boolean,
  ): RustToken[] {
    const out: RustToken[] = [];
    for (let i = 0; i < tokens.length; i++) {
      const token = tokens[i];
      const macro = this.#definitionAt(tokens, i);
      if (macro) {
        const { text, offset } = macro.name;
        const hides = visible.has(text) || EGG_MACRO.test(text) || PLAIN_MACRO.test(text) ||
          this.#renamed.has(text);
        visible.set(text, hides && attributesOf(tokens, i).includes("cfg") ? null : macro);
        const block = { text: "{", offset, inside: [] };
        this.#definitions.set(macro, { block, visible: new Map(visible) });
        out.push(block);
        i += 3;
      } else if (isMacroCall(tokens, i)) {
        const path: RustToken[] = [];
        while (out.at(-1)?.text === "::") path.unshift(...out.splice(isWord(out.at(-2)) ? -2 : -1));
        const isStatement = isBlock && /^[;{[]$/.test(out.at(-1)?.text ?? ";") &&
          (tokens[i + 2].text === "{" || (tokens[i + 3]?.text ?? ";") === ";");
        const isConditional = attributesOf(tokens, i - path.length).includes("cfg");
        const call = tokens.slice(i, i + 3);
        const made = this.#call(path, call, visible, {
          depth,
          nesting,
          isStatement,
          isConditional,
        });
        for (const part of made) out.push(part);
        i += 2;
      } else if (token.inside) {
        const inner = new Map(visible);
        const inside = this.#expand(token.inside, inner, depth, nesting + 1, token.text === "{");
        out.push({ ...token, inside });
        const isModule = tokens[i - 2]?.text === "mod";
        const attributes = isModule ? attributesOf(tokens, i - 2) : [];
        // `#![macro_use]` inside a module does the same as `#[macro_use]` before it.
        if (isModule && flat(token.inside.slice(0, 12)).some(({ text }) => text === "macro_use")) {
          attributes.push("macro_use");
        }
        if (!attributes.includes("macro_use")) continue;
        for (const [name, own] of inner) {
          if (own !== visible.get(name)) visible.set(name, attributes.includes("cfg") ? null : own);
        }
      } else out.push({ ...token });
    }
    return out;
  }

  /** The definition that a call means; null if there are several, and undefined if it is not in this file. */
  #meant(path: RustToken[], name: string, visible: Visible): Macro | null | undefined {
    if (path.some(({ text }) => /^(egg|std)$/.test(text))) return undefined;
    if (path.length === 0 && visible.has(name)) return visible.get(name);
    const exported = this.#exported.get(name);
    return exported && path.length === 0 && EGG_MACRO.test(name) ? null : exported;
  }

  #call(
    path: RustToken[],
    [name, bang, group]: RustToken[],
    visible: Visible,
    place: { depth: number; nesting: number; isStatement: boolean; isConditional: boolean },
  ): RustToken[] {
    const { depth, nesting, isStatement, isConditional } = place;
    const isOwnName = this.isExplained(name.text) || (path.length === 0 && visible.has(name.text));
    const [original = name.text, ...others] = isOwnName ? [] : this.#renamed.get(name.text) ?? [];
    const macro = others.length > 0 ? null : this.#meant(path, original, visible);
    let fault: string | undefined;
    try {
      if (macro !== undefined && !this.isExplained(original)) {
        if (!macro) throw new Unexpandable("it has several definitions");
        if (depth >= DEEPEST_EXPANSION || nesting > inputLimits.depth || this.#tokensLeft < 0) {
          throw new Unexpandable("its expansion is too large");
        }
        const body = this.#transcribed(macro, group.inside!)
          .map((token) => isConditional ? { ...token, isConditional } : token);
        const made = this.#expand(body, visible, depth + 1, nesting, isStatement);
        if (isStatement || made.length === 1) return made;
        return [{ text: "(", offset: name.offset, inside: made }];
      }
    } catch (error) {
      if (!(error instanceof Unexpandable)) throw error;
      fault = error.message;
    }
    if (fault) return [{ ...name, macro: original, fault }, bang, group];
    // A macro such as cfg_if! keeps some of the definitions in it, and which is not known.
    for (const level of levelsOf(group.inside!)) {
      for (const i of level.keys()) {
        if (this.#definitionAt(level, i)) visible.set(level[i + 2].text, null);
      }
    }
    const inside = original === "stringify"
      ? group.inside
      : this.#expand(group.inside!, new Map(visible), depth, nesting + 1, false);
    const isFromEgg = path.some(({ text }) => text === "egg") ||
      (path.length > 0 ? false : this.#isFromEgg.get(name.text));
    return [{ ...name, macro: original, isFromEgg }, bang, { ...group, inside }];
  }

  /** The body of the first arm that matches, filled in. */
  #transcribed(macro: Macro, args: RustToken[]): RustToken[] {
    checkpoint();
    for (const arm of macro.arms) {
      const [matcher, arrow, body] = arm;
      if (!matcher?.inside || arrow?.text !== "=>" || !body?.inside) break;
      const bindings = matchArm(matcher.inside, args);
      if (!bindings) continue;
      const made = transcribe(body.inside, bindings, ++this.#calls);
      macro.usedArms.add(arm);
      this.#tokensLeft -= 1 + flat(made).length;
      return made;
    }
    throw new Unexpandable("none of its arms matches");
  }
}
