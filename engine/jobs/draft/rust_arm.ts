/** Reads what one arm of a constant folder computes: `x(b)? - x(a)?` is a difference, with its operands swapped. */

import {
  flat,
  indexOf,
  isWord,
  showTokens,
  splitAt,
  type Tokens,
} from "../../formats/readers/rust_syntax.ts";
import type { Folding } from "./language.ts";
import { conceptsOf } from "./words.ts";

/** What each name stands for: `@0` is the first operand's e-class, `#0` its value, and `~` is not understood. */
type Scope = ReadonlyMap<string, string>;

/** Code that gives no value, and so says nothing of an operator. */
export const NO_VALUE =
  /^\{?(return ?)?((\w+::)*(None\??|Unknown|Top)|Err\(.*\)|(todo|unreachable|unimplemented|panic|bail)!\(.*\));?\}?$/;

/** The constructors that hold a value as it is, such as `Some` and `Value::Int`. */
export const WRAPPER = String.raw`(\w+::)*(Some|Ok|Num|Int|Bool|Const\w*|Lit\w*|Float|Real)`;

/** Forms of code in which each operand is written `#`, with their concepts. */
const FORMS: [form: RegExp, concept: string][] = [
  [/^if ?#(!=0)?\{#\}else\{#\}$/, "if"],
  [/^!#\|\|?#$/, "implies"],
  [/^#&&?!#$/, "andnot"],
  [/^!\(#&&?#\)$/, "nand"],
  [/^!\(#\|\|?#\)$/, "nor"],
  [/^!\(#\^#\)$/, "xnor"],
  [/^#\.powf\(#\)$/, "pow"],
];

/** `pattern` is what the variant has between its brackets. The result has no concept if any part is not understood. */
export function foldingOf(pattern: Tokens, body: Tokens): Folding {
  const text = showTokens(body);
  const names = namesIn(pattern);
  const scope = new Map(names.map((name, i) => [name, `@${i}`]));
  // In `Add(ids) => x(&ids[0]) + x(&ids[1])`, one name has all operands.
  const items = names.length === 1
    ? text.matchAll(new RegExp(`\\b${RegExp.escape(names[0])}\\[(\\d)\\]`, "g"))
    : [];
  for (const [item, index] of items) scope.set(item, `@${index}`);

  const code = resultOf(body, scope).replace(/^!(#\d)&&?(#\d)$/, "$2&!$1");
  const order = Array.from(code.matchAll(/#(\d)/g), ([, index]) => Number(index));
  const arity = scope.size > names.length ? scope.size - 1 : names.length;
  const hasEachOnce = order.length === arity && order.toSorted().every((index, i) => index === i);
  const concept = hasEachOnce ? conceptOf(code.replace(/#\d/g, "#"), arity) : undefined;
  return { concept, order, text };
}

function conceptOf(code: string, arity: number): string | undefined {
  // A cast can change a value, as `(a as i8) >> b` does. That of an amount or of a truth value cannot.
  const plain = code.replace(
    /^(#(?:<<|>>)|#\.\w*(?:sh[lr]|pow|rotate_\w+)\()\(?# ?as (?:u32|usize)\)?$/,
    (_, start) => `${start}#${start.endsWith("(") ? ")" : ""}`,
  )
    .replace(/^\((#(?:[<>]=?|[=!]=)#)\) ?as [iu]\d+$/, "$1");
  if (plain === "#") return "id";
  const form = FORMS.find(([form]) => form.test(plain));
  if (form) return form[1];
  const name = /^#([-+*/%&|^<>=!]+)#$/.exec(plain) ?? /^([-!])#$/.exec(plain) ??
    /^#\.(?:wrapping_|checked_)?(\w+)\(#?\)(?:\?|\.unwrap\(\))?$/.exec(plain) ??
    /^(?:\w+::)*(div_floor|mod_floor|min|max)\(#, #\)$/.exec(plain);
  return name ? conceptsOf(name[1], arity)[0] : undefined;
}

function namesIn(pattern: Tokens): string[] {
  return flat(pattern).filter(isWord).map(({ text }) => text)
    .filter((name) => !/^(ref|Some)$/.test(name));
}

/** An expression without its `let`s, `Some(…)`, a proof beside its value, and the cases in which it gives `None`. */
function resultOf(tokens: Tokens, scope: Scope): string {
  const [first, last] = [tokens[0], tokens.at(-1)];
  if (!first || !last) return "~";
  if (first.text === "let") {
    const end = indexOf(tokens, 0, ";");
    return resultOf(
      tokens.slice(end + 1),
      bound(tokens.slice(1, indexOf(tokens, 0, ";", "else")), scope),
    );
  }
  const brace = indexOf(tokens, 0, "{");
  if (first.text === "if" && brace < tokens.length) {
    const rest = tokens.slice(brace + (/^(else|;)$/.test(tokens[brace + 1]?.text) ? 2 : 1));
    if (NO_VALUE.test(showTokens([tokens[brace]]))) return resultOf(rest, scope);
    if (NO_VALUE.test(showTokens(rest))) {
      const inner = tokens[1].text === "let" ? bound(tokens.slice(2, brace), scope) : scope;
      return resultOf([tokens[brace]], inner);
    }
  }
  if (last.text === "?" && tokens.length === 2 && first.inside) return resultOf([first], scope);
  const before = showTokens(tokens.slice(0, -1));
  if (last.text === "{" && before === "") return resultOf(last.inside!, scope);
  const isWrapper = last.text === "(" && new RegExp(`^(${WRAPPER})?$`).test(before);
  return isWrapper ? resultOf(splitAt(last.inside!, ",")[0] ?? [], scope) : codeOf(tokens, scope);
}

/** The scope after `(b, a) = (x(a)?, x(b)?)`. */
function bound(binding: Tokens, scope: Scope): Scope {
  const equals = indexOf(binding, 0, "=");
  const names = namesIn(binding.slice(0, equals));
  const value = binding.slice(equals + 1);
  const parts = names.length > 1 && value.length === 1
    ? splitAt(value[0].inside ?? [], ",")
    : [value];
  const values = parts.length === names.length ? parts.map((part) => codeOf(part, scope)) : [];
  return new Map([
    ...scope,
    ...names.map((name, i) => [name, /^#\d$/.test(values[i]) ? values[i] : "~"] as const),
  ]);
}

/** `x(a)?`, `*get(&a).unwrap()` and `egraph[*a].data?` all become `#0`. */
function codeOf(tokens: Tokens, scope: Scope): string {
  return showTokens(tokens)
    .replace(/(?<![.\w])\w+(\[\d\])?/g, (name) => scope.get(name) ?? name)
    .replace(/(?<![.\w])(?:\w+\([*&]?@(\d)\)|\w+\[\*?@(\d)\]\.data|@(\d))/g, "#$1$2$3")
    .replace(/(#\d)(?:\?|\.(?:unwrap|clone|as_ref|into_inner)\(\))+/g, "$1")
    .replace(/(?<=^|[-+*/%&|^<>=!( ])(?<!#\d&)[*&]+(?=#)/g, "")
    .replace(/(?<!\w)\((#\d)\)/g, "$1");
}
