/**
 * Reads the right side that an applier builds node by node. This `apply_one` gives `(Math::Add ?b ?a)`:
 *
 *     let sum = egraph.add(Math::Add([subst[self.b], subst[self.a]]));
 *     if egraph.union(eclass, sum) { vec![sum] } else { vec![] }
 *
 * Only `let`s and then one union with the matched class are understood. An applier that branches,
 * computes or calls anything else has no reading.
 */

import type { Syntax } from "../../language/terms/syntax.ts";
import { isVariable } from "../../language/terms/term.ts";
import { fieldsOf } from "./rust_items.ts";
import type { RustFunction } from "./rust_scopes.ts";
import { isWord, type RustToken, showTokens, splitAt } from "./rust_syntax.ts";
import { numberOf } from "./rust_values.ts";

/** The ways to end, where `UNION` merges the matched class with a new one. */
const ENDINGS = [
  /^if UNION\{vec!\[\w+\]\}else\{(vec!\[\]|Vec::new\(\))\}$/,
  /^UNION;vec!\[\w*\]$/,
  /^let (\w+)=UNION;if \1\{vec!\[\w+\]\}else\{vec!\[\]\}$/,
];

/** An expression such as `egraph[id].data.width`, which only looks at something. */
const LOOKUP = /^&?\w+(\[[\w.[\]]+\]|\.\w+)*(\.clone\(\))?$/;

export interface Applier {
  applyOne: RustFunction;
  /** The values of its struct's fields. */
  fields: ReadonlyMap<string, Syntax>;
  offset: number;
  /** Throws unless a struct variant has its fields in the order that it has elsewhere. */
  checkFields(variant: string, fields: string[]): void;
}

/** Undefined if the body is not understood. */
export function builtBy(applier: Applier): Syntax | undefined {
  const { parameters, body } = applier.applyOne;
  const [egraph, eclass, subst] = parameters.map(showTokens);
  if (![egraph, eclass, subst].every((name) => /^\w+$/.test(name ?? ""))) return undefined;
  const builder = new Builder(applier, egraph, subst);
  const statements = splitAt(body.inside!, ";");
  const isPlainLet = (tokens: RustToken[] = []) =>
    tokens[0]?.text === "let" && !showTokens(tokens).includes(".union(");
  while (isPlainLet(statements[0])) {
    const [, name, ...rest] = statements.shift()!;
    const start = rest.findIndex(({ text }) => text === "=");
    const value = /^(:Id)?=$/.test(showTokens(rest.slice(0, start + 1))) &&
      builder.valueOf(rest.slice(start + 1));
    if (!value || !isWord(name) || [egraph, eclass, subst].includes(name.text)) return undefined;
    builder.variables.set(name.text, value);
  }

  const ending = statements.map(showTokens).join(";");
  // Up to egg 0.6, `apply_one` has three parameters, and egg merges the classes that it returns.
  if (parameters.length === 3 && statements.length === 1 && /^vec!\[.*\]$/.test(ending)) {
    const [only, ...more] = splitAt(statements[0][2].inside!, ",");
    return only && more.length === 0 ? builder.valueOf(only) : undefined;
  }
  const union = new RegExp(
    String.raw`\b${egraph}\.union\((?:${eclass}, (\w+)|(\w+), ${eclass})\)`,
  );
  const [, first, second] = union.exec(ending) ?? [];
  const isUnderstood = parameters.length > 3 &&
    ENDINGS.some((form) => form.test(ending.replace(union, "UNION")));
  return isUnderstood ? builder.variables.get(first ?? second) : undefined;
}

class Builder {
  readonly variables = new Map<string, Syntax>();

  constructor(private applier: Applier, private egraph: string, private subst: string) {}

  /** Undefined if the expression may do more than look and add nodes. */
  valueOf(tokens: RustToken[]): Syntax | undefined {
    const { offset, fields } = this.applier;
    const text = showTokens(tokens);
    const literal = numberOf(tokens) ?? /^(true|false)$/.exec(text)?.[0];
    if (literal) return { offset, atom: literal };
    if (this.variables.has(text)) return this.variables.get(text);
    if (tokens.length === 4 && text.startsWith(`${this.egraph}.add(`)) {
      const [node, ...more] = splitAt(tokens[3].inside!, ",");
      return node && more.length === 0 ? this.#node(node) : undefined;
    }
    const [, matched] = new RegExp(String.raw`^${this.subst}\[self\.(\w+)\]$`).exec(text) ?? [];
    const field = fields.get(matched ?? /^self\.(\w+)$/.exec(text)?.[1] ?? "");
    if (field && "atom" in field && isVariable(field.atom) === Boolean(matched)) return field;
    if (/^(\w+::)+\p{Lu}\p{Ll}\w*$/u.test(text)) return { offset, atom: this.#pathOf(tokens) };
    // No left side has such a variable, so the rule is judged only if a names line drops it with `_`.
    return LOOKUP.test(text) ? { offset, atom: `?{${text.replace(/[()]/g, "")}}` } : undefined;
  }

  /** `Math::Add([a, b])`, `Math::Num(0)`, `Math::Num { value: 0 }` or `Math::Zero`. */
  #node(tokens: RustToken[]): Syntax | undefined {
    const { offset } = this.applier;
    const group = tokens.at(-1)!.inside && tokens.at(-1);
    const path = group ? tokens.slice(0, -1) : tokens;
    if (!/^(\w+::)*\p{Lu}\w*$/u.test(showTokens(path))) return undefined;
    const head = { offset, atom: this.#pathOf(path) };
    if (!group) return head;
    if (group.text === "{") this.applier.checkFields(head.atom, fieldsOf(group));
    const args = splitAt(group.inside!, ",")
      .map((arg) => group.text === "{" && arg[1]?.text === ":" ? arg.slice(2) : arg)
      .flatMap((arg) =>
        arg.length === 1 && arg[0].text === "[" ? splitAt(arg[0].inside!, ",") : [arg]
      )
      .map((arg) => this.valueOf(arg));
    return args.every((arg) => arg !== undefined) ? { offset, items: [head, ...args] } : undefined;
  }

  /** The enum and the variant, after `use`. */
  #pathOf(tokens: RustToken[]): string {
    const words = tokens.filter(isWord).map(({ text }) => text);
    return this.applier.applyOne.scope.resolve(words).path.slice(-2).join("::");
  }
}
