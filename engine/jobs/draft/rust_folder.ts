/** The evidence of a constant folder or an interpreter in Rust: `Math::Div([a, b]) => x(a)? / x(b)?` truncates. */

import {
  flat,
  indexOf,
  isWord,
  levelsOf,
  type RustToken,
  showTokens,
} from "../../formats/readers/rust_syntax.ts";
import { sum } from "../../support/collections.ts";
import { isKindOf } from "./concepts.ts";
import { folderOf, type Folding, LITERAL_NAME, type Variant } from "./language.ts";
import { foldingOf, NO_VALUE } from "./rust_arm.ts";
import { conceptsOf } from "./words.ts";

const FOLDER_NAME = /^make$|eval|fold|const|interp/;

/** `levels` are those of every file that may have the folder. */
export function rustFolder(
  language: string,
  variants: Variant[],
  levels: (readonly RustToken[])[],
): Map<string, Folding> {
  const bodies = levels.flatMap((level) =>
    level.flatMap(({ text }, i) =>
      text === "fn" && FOLDER_NAME.test(level[i + 1]?.text)
        ? levelsOf(level[indexOf(level, i, "{", ";")]?.inside ?? [])
        : []
    )
  );
  const matches = bodies.map((tokens) => armsIn(tokens, language, variants));
  const sure = matches.filter((arms) => likenessOf(arms) === "sure");
  const folders = sure.length > 0
    ? sure
    : matches.filter((arms) => likenessOf(arms) === "possible");
  return folderOf(
    folders.flat().filter((arm) => !isLiteral(arm)).map((
      { variant, folding },
    ) => [variant.name, folding]),
  );
}

interface Arm {
  variant: Variant;
  folding: Folding;
  /** Whether its code uses anything that its pattern binds. */
  usesFields: boolean;
}

const isLiteral = ({ variant }: Arm) => !variant.spelling && LITERAL_NAME.test(variant.name);

/**
 * Whether a `match` computes values. A folder has `Num(n) => Some(*n)`, or arms that agree with their names. An
 * analysis of sizes or degrees looks like one, but has `Num(_) => 0` and `Mul([a, b]) => x(a) + x(b)`.
 */
function likenessOf(arms: Arm[]): "sure" | "possible" | undefined {
  const literals = arms.filter(isLiteral);
  const operators = arms.filter((arm) => !isLiteral(arm) && arm.usesFields);
  if (operators.length === 0) return undefined;
  if (literals.some(({ folding }) => folding.concept === "id")) return "sure";
  const votes = operators.flatMap(({ variant, folding: { concept, order } }) => {
    const named = [variant.name, variant.spelling ?? ""].flatMap((own) =>
      conceptsOf(own, order.length)
    );
    if (!concept || named.length === 0) return [];
    return named.some((own) => isKindOf(own, concept) || isKindOf(concept, own)) ? 1 : -1;
  });
  if (literals.length > 0 && !literals.some(({ usesFields }) => usesFields)) return undefined;
  if (sum(votes) > 0) return "sure";
  return sum(votes) === 0 || literals.length > 0 ? "possible" : undefined;
}

function armsIn(tokens: readonly RustToken[], language: string, variants: Variant[]): Arm[] {
  return tokens.flatMap((token, i): Arm[] => {
    const variant = variants.find(({ name }) => name === token.text);
    const pattern = tokens[i + 1]?.inside;
    const isOurs = tokens[i - 1]?.text !== "::" || [language, "Self"].includes(tokens[i - 2]?.text);
    if (!variant || !pattern || !isOurs || !/^(=>|if|\|)$/.test(tokens[i + 2]?.text)) return [];
    const start = indexOf(tokens, i, "=>") + 1;
    const body = tokens.slice(
      start,
      tokens[start]?.text === "{" ? start + 1 : indexOf(tokens, start, ","),
    );
    if (body.length === 0 || NO_VALUE.test(showTokens(body))) return [];
    const fields = flat(pattern).filter(isWord).map(({ text }) => text);
    const usesFields = flat(body).some(({ text }) => fields.includes(text));
    return [{ variant, folding: foldingOf(pattern, body), usesFields }];
  });
}
