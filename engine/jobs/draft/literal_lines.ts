/** The lines that say how literals and variables are written, from the declarations of their constructors. */

import { isPrimitiveSort } from "../../formats/readers/egglog_scope.ts";
import type { Domain } from "../../language/domain.ts";
import { CONST } from "../../language/terms/term.ts";
import { hasFractions } from "./concepts.ts";
import { type EgglogLanguage, isVariableLeaf } from "./egglog_language.ts";
import { type Language, LITERAL_NAME, variantFor } from "./language.ts";
import type { DraftLine } from "./lines.ts";
import type { Call } from "./uses.ts";

export function egglogLeafLines(language: EgglogLanguage, domain: Domain): DraftLine[] {
  const variables = language.variants.filter(isVariableLeaf)
    .map(({ name }) => ({
      pattern: name,
      meaning: "variable",
      why: "its declaration",
      isOptional: true,
    }));
  const literals = language.literalForms.flatMap(({ pattern, type }): DraftLine[] => {
    if (/^(f\d|.*Rat)/.test(type) && !hasFractions(domain)) return [];
    const why = `it holds a literal of type ${type}`;
    if (pattern.length === 2 && pattern[1] === "?n" && isPrimitiveSort(type)) {
      return [{ pattern: pattern[0], meaning: "literal", why, isOptional: true }];
    }
    const sort = type === "bool" && domain.spec.sorts ? `:${domain.truthSort!.name}` : "";
    const choice = pattern.includes("_")
      ? "; choice: its other fields do not change its value"
      : "";
    return [
      { pattern, meaning: `?n${CONST}${sort}`, why: why + choice },
      // A sort that the project adds to egglog has a primitive of its name: `(i256 0)`.
      ...isPrimitiveSort(type) ? [] : [{ pattern: [type, "?n"], meaning: "?n", why: "its name" }],
    ];
  });
  return [...literals, ...variables];
}

/** For `Math::Num(0)` in an applier, and for `(Num 0)` in a pattern. */
export function wrappedLiteralLine(
  language: Language | undefined,
  { name, args }: Call,
): DraftLine | undefined {
  const own = variantFor(language, name)?.name ?? name.replace(/^.*::/, "");
  const isLiteral = (arg: unknown) => typeof arg === "string" && /^(-?\d|true$|false$)/.test(arg);
  if (!LITERAL_NAME.test(own) || !isLiteral(args[0])) return undefined;
  if (!args.slice(1).every((arg) => String(arg).startsWith("?{"))) return undefined;
  const choice = args.length > 1 ? "; choice: its other fields do not change its value" : "";
  const pattern = [name, ...args.map((_, i) => i === 0 ? "?n" : "_")];
  return { pattern, meaning: "?n", why: `it holds a literal${choice}` };
}

/** A language without `true` and `false` writes them as 1 and 0. */
export function truthLines(language: Language | undefined, domain: Domain): DraftLine[] {
  if (!domain.isConstant("true")) return [];
  const why = "a number stands where a truth value belongs";
  if (!domain.isConstant("1")) {
    return ["false", "true"].map((meaning, i) => ({
      pattern: `${i}`,
      meaning,
      why,
      isOptional: true,
    }));
  }
  const hasTruth = language?.literals.includes("bool");
  return hasTruth ? [] : [{ pattern: "0 1", meaning: "truth", why, isOptional: true }];
}
