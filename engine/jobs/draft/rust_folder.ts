/** The evidence of a constant folder or an interpreter in Rust: `Math::Div([a, b]) => x(a)? / x(b)?` truncates. */

import {
  flat,
  indexOf,
  isWord,
  levelsOf,
  type RustToken,
  showTokens,
  splitAt,
} from "../../formats/readers/rust_syntax.ts";
import { isKindOf } from "./concepts.ts";
import type { Folding, Variant } from "./language.ts";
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
  const agrees = ([name, { concept }]: [string, Folding]) => {
    const spelling = variants.find((one) => one.name === name)?.spelling ?? "";
    return [1, 2].some((arity) =>
      [name, spelling].some((own) =>
        conceptsOf(own, arity).some((named) => isKindOf(named, concept) || isKindOf(concept, named))
      )
    );
  };
  // An analysis of sizes or degrees looks like a folder, but has `Mul([a, b]) => x(a) + x(b)`.
  const folders = bodies.map((arms) => foldingsIn(arms, language, variants))
    .filter((folder) => 2 * folder.filter(agrees).length > folder.length);
  return new Map(folders.flat().reverse());
}

function foldingsIn(
  arms: readonly RustToken[],
  language: string,
  variants: Variant[],
): [string, Folding][] {
  return arms.flatMap((token, i): [string, Folding][] => {
    const isOurs = arms[i - 1]?.text !== "::" || [language, "Self"].includes(arms[i - 2].text);
    const isArm = arms[i + 1]?.inside && /^(=>|if)$/.test(arms[i + 2]?.text);
    if (!isOurs || !isArm || !variants.some(({ name }) => name === token.text)) return [];
    const start = indexOf(arms, i, "=>") + 1;
    const body = arms.slice(
      start,
      arms[start]?.text === "{" ? start + 1 : indexOf(arms, start, ","),
    );
    const operands = flat(arms[i + 1].inside!).filter(isWord).map(({ text }) => text);
    const folding = foldingOf(showTokens(resultOf(body)), operands);
    return folding ? [[token.text, folding]] : [];
  });
}

/** An expression without `Some(…)`, a proof beside its value, and the cases in which it gives `None`. */
function resultOf(tokens: readonly RustToken[]): readonly RustToken[] {
  const last = tokens.at(-1);
  if (!last?.inside) {
    return last?.text === "?" && tokens.length === 2 && tokens[0].inside
      ? resultOf([tokens[0]])
      : tokens;
  }
  const before = showTokens(tokens.slice(0, -1));
  if (tokens[0].text === "if") {
    const branches = tokens.filter(({ text }) => text === "{")
      .filter(({ inside }) => !/^(return )?None;?$/.test(showTokens(inside!)));
    return branches.length === 1 ? resultOf(branches) : tokens;
  }
  if (last.text === "{" && before === "") return resultOf(splitAt(last.inside, ";").at(-1) ?? []);
  const isWrapper = last.text === "(" && /^((\w+::)*\p{Lu}\w*)?$/u.test(before);
  return isWrapper ? resultOf(splitAt(last.inside, ",")[0] ?? []) : tokens;
}

function foldingOf(text: string, operands: string[]): Folding | undefined {
  // `x(a)?`, `*get(&a).unwrap()` and `egraph[*a].data?` all become `#0`.
  const plain = operands.reduce((code, name, i) => {
    const value = String.raw`(?:\b\w+\([*&]?${name}\)|\w+\[\*?${name}\]\.data|\b${name}\b)`;
    const own = new RegExp(
      String.raw`(?<![.\w])${value}(?:\?|\.(?:unwrap|clone|as_ref)\(\))*`,
      "g",
    );
    return code.replace(own, `#${i}`);
  }, text).replace(/ ?as [iu]\w+/g, "").replace(/(?<=^|[-+*/%&|^<>=!(])(?<!#\d&)[*&](?=#)/g, "")
    .replace(/(?<!\w)\((#\d)\)/g, "$1");
  const [, first, sign, method, second] =
    /^#(\d)(?:([^\w#.]+)|\.(\w+)\()(?:#(\d))?\)?\??$/.exec(plain) ?? [];
  const name = sign ?? method?.replace(/^(wrapping|checked|overflowing)_/, "") ??
    /^([-!])#0$/.exec(plain)?.[1];
  if (!name || (second === undefined ? 1 : 2) !== operands.length || (second && first === second)) {
    return undefined;
  }
  const [concept] = name.startsWith("saturating") ? ["other"] : conceptsOf(name, operands.length);
  return concept ? { concept, isSwapped: first === "1", text } : undefined;
}
