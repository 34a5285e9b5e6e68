/** The evidence of a `define_language!`, or of an enum that implements egg's `Language` by hand. */

import {
  flat,
  indexOf,
  isWord,
  levelsOf,
  type RustToken,
  showTokens,
  splitAt,
} from "../../formats/readers/rust_syntax.ts";
import type { Source } from "../../support/source.ts";
import { commentAfter, type Language, LITERAL_NAME, VALUE_TYPE, type Variant } from "./language.ts";
import { rustFolder } from "./rust_folder.ts";

export interface RustFile {
  source: Source;
  tokens: RustToken[];
}

/** The languages that one file declares. `crate` has the files in which their types and folders may be. */
export function rustLanguages({ source, tokens }: RustFile, crate: RustFile[]): Language[] {
  const all = flat(tokens);
  const inMacro = all.flatMap(({ text }, i) =>
    text === "define_language" && all[i + 1]?.text === "!" ? all[i + 2].inside ?? [] : []
  );
  const levels = crate.flatMap(({ tokens }) => levelsOf(tokens));
  return levelsOf(tokens).flatMap((level) =>
    level.flatMap((token, i): Language[] => {
      if (token.text !== "enum" || !isWord(level[i + 1])) return [];
      const name = level[i + 1].text;
      const isByHand = new RegExp(String.raw`\b(Language|FromOp) for ${RegExp.escape(name)}\b`);
      if (!inMacro.includes(token) && !isByHand.test(source.text)) return [];
      const variants = splitAt(level[indexOf(level, i, "{")]?.inside ?? [], ",")
        .flatMap((own) => variantOf(source, own) ?? []);
      if (!inMacro.includes(token)) addSpellings(variants, name, source);
      // egg's macro parses a variant that has no string from the text of its one field.
      const literals = variants.filter(({ name, spelling, fields }) =>
        !spelling && (LITERAL_NAME.test(name) || (inMacro.includes(token) && fields.length === 1))
      )
        .toSorted((a, b) => Number(LITERAL_NAME.test(b.name)) - Number(LITERAL_NAME.test(a.name)))
        .flatMap(({ fields }) => valueTypes(fields.slice(0, 1), levels));
      return [{
        name,
        file: source.name,
        variants,
        literals,
        folder: rustFolder(name, variants, [...new Set(crate)].flatMap(({ tokens }) => tokens)),
      }];
    })
  );
}

/** `"+" = Add([Id; 2])`, `Num(i64)` or `Const { value: u64, width: u8 }`. */
function variantOf(source: Source, tokens: RustToken[]): Variant | undefined {
  const at = tokens.findIndex(isWord);
  if (at < 0) return undefined;
  const fields = splitAt(tokens[at + 1]?.inside ?? [], ",")
    .map((field) => showTokens(field[1]?.text === ":" ? field.slice(2) : field));
  return {
    name: tokens[at].text,
    spelling: tokens[at - 2]?.string?.value,
    fields,
    comment: commentAfter(source.text, tokens[at].offset, "//"),
  };
}

/** From the arms of a `from_op`, such as `"+" => Ok(Math::Add(…))`. */
function addSpellings(variants: Variant[], language: string, { text }: Source): void {
  const arm = String
    .raw`"([^"\n]+)"(?:, *\d+\))?(?: if [^\n]*?)? *=>\s*(?:Ok|Some)\((?:Self|${language})::(\w+)`;
  for (const [, spelling, name] of text.matchAll(new RegExp(arm, "g"))) {
    const variant = variants.find((one) => one.name === name);
    if (variant) variant.spelling ??= spelling;
  }
}

/** The types of values that some types come to, through `type Constant = i64` and `enum Value { Int(i64) }`. */
function valueTypes(types: string[], levels: (readonly RustToken[])[], depth = 0): string[] {
  return types.flatMap((type) => {
    const words = type.match(/\w+/g) ?? [];
    const known = words.find((word) => VALUE_TYPE.test(word));
    if (known || depth > 2) return known ?? [];
    for (const level of levels) {
      const at = level.findIndex(({ text }, i) =>
        /^(type|enum|struct)$/.test(text) && level[i + 1]?.text === words.at(-1)
      );
      if (at < 0) continue;
      const rest = level.slice(at + 2, indexOf(level, at, ";", "{") + 1);
      const parts = level[at].text === "enum"
        ? splitAt(rest.at(-1)?.inside ?? [], ",").map((variant) => variant.slice(1))
        : [rest];
      return valueTypes(parts.map(showTokens), levels, depth + 1);
    }
    return [];
  });
}
