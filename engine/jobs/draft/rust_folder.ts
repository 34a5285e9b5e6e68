/** The evidence of a constant folder or an interpreter in Rust: `Math::Div([a, b]) => x(a)? / x(b)?` truncates. */

import {
  flat,
  functionsIn,
  indexOf,
  isWord,
  type RustToken,
  showTokens,
} from "../../formats/readers/rust_syntax.ts";
import { sum } from "../../support/collections.ts";
import { isKindOf } from "./concepts.ts";
import { folderOf, type Folding, LITERAL_NAME, type Variant } from "./language.ts";
import { foldingOf, NO_VALUE } from "./rust_arm.ts";
import { changesBefore, changesIn, changesOf, letsIn, type Spot, spotsIn } from "./rust_changes.ts";
import { conceptsOf } from "./words.ts";

const FOLDER_NAME = /^make$|eval|fold|const|interp/;

/** A language of several widths is checked at the widest, where `r & mask(node.width)` changes nothing. */
const CUT_TO_WIDTH = /^\w+&[\w:]*mask\([\w.*&]*width(\(\w*\))?\)$/;

/** A function whose name suggests that it folds. */
interface Candidate {
  name: string;
  spots: Spot[];
}

/** `code` is that of every file that may have the folder. */
export function rustFolder(
  language: string,
  variants: Variant[],
  code: RustToken[],
): Map<string, Folding> {
  const all = functionsIn(code);
  const functions = all.filter(({ name }) => FOLDER_NAME.test(name))
    .map(({ name, body }): Candidate => ({ name, spots: spotsIn(body) }));
  const inModify = all.filter(({ name }) => name === "modify").flatMap(({ body }) =>
    changesInModify(spotsIn(body), variants)
  );
  const matches = functions.flatMap((owner) =>
    owner.spots.map((spot) => {
      const tokens = spot.level[spot.at].inside ?? [];
      return { owner, spot, tokens, arms: armsIn(tokens, language, variants) };
    })
  );
  const { sure, possible } = Object.groupBy(matches, ({ arms }) => likenessOf(arms) ?? "none");
  const folders = sure ?? possible ?? [];
  const folded = new Set(folders.flatMap(({ arms }) => arms.map(({ variant }) => variant)));
  return folderOf(folders.flatMap(({ owner, spot, tokens, arms }) => {
    const wraps = arms.some(({ folding }) => folding.text.includes("wrapping_"));
    const definitions = [
      ...letsIn(owner.spots, spot),
      ...all.filter(({ name }) => name !== owner.name),
    ];
    const change = [
      ...changesBefore(spot, letsIn(owner.spots, spot)),
      ...changesOf(spot, owner.spots),
      ...changesByCallers(owner, functions),
      ...inModify,
    ].find((code) => !(wraps && CUT_TO_WIDTH.test(code)));
    const own = arms.filter((arm) => !isLiteral(arm.variant)).map((
      { variant, folding },
    ): [string, Folding] => {
      // All that an arm calls, if it is understood, is what looks up its operands.
      const calls = folding.concept && folding.text.match(/(?<![.:\w])[a-z]\w*\(/g) || [];
      const [code = change] = changesIn(calls.join(" "), definitions);
      return [variant.name, code ? { order: [], text: `${folding.text} with ${code}` } : folding];
    });
    const rest = wildcardOf(tokens);
    if (!rest) return own;
    // The wildcard also takes what the `if` of an arm turns away.
    const others = variants.filter((variant) =>
      arms.some((arm) => arm.variant === variant && arm.isGuarded) ||
      !(folded.has(variant) || tokens.some(({ text }) => text === variant.name))
    );
    return [
      ...own,
      ...others.map(({ name }): [string, Folding] => [name, { order: [], text: rest }]),
    ];
  }));
}

/**
 * The code with which the rest of a folder changes what `callee` gives, as in `eval(node).map(|r| r % P)`,
 * or what it gets. That rest is `make`, what `make` calls, and an `eval` around an `eval_raw`.
 * Other callers only use the folder.
 */
function* changesByCallers(callee: Candidate, functions: Candidate[]): Generator<string> {
  const others = functions.filter(({ name }) => name !== callee.name);
  const isOfFolder = ({ name }: Candidate) =>
    name === "make" || callee.name.includes(name) ||
    others.some((other) => other.name === "make" && callsOf(name, other).length > 0);
  for (const caller of others.filter(isOfFolder)) {
    const calls = callsOf(callee.name, caller);
    for (const call of calls) {
      yield* changesIn(showTokens(call.level[call.at].inside!), letsIn(caller.spots, call));
      yield* changesOf(call, caller.spots, true);
    }
    if (calls.length > 0) yield* changesByCallers(caller, others);
  }
}

/** egg's `modify` puts a folded value into the e-graph, and may change it on the way: `add(Num(c % P))`. */
function changesInModify(spots: Spot[], variants: Variant[]): string[] {
  const literals = variants.filter(isLiteral).map(({ name }) => name);
  return spots.filter(({ level, at }) =>
    level[at].text === "(" && literals.includes(level[at - 1]?.text)
  )
    .flatMap(({ level, at }) => changesIn(showTokens(level[at].inside!), letsIn(spots)));
}

/** The arguments of each call of a function. `items.fold(…)` is none of the project's `fold`. */
function callsOf(name: string, caller: Candidate): Spot[] {
  return caller.spots.filter(({ level, at }) =>
    level[at].text === "(" && level[at - 1]?.text === name &&
    (level[at - 2]?.text !== "." || level[at - 3]?.text === "self")
  );
}

/** The code of an arm such as `_ => Some(0)` or `other => more(other)`, if it gives a value. */
function wildcardOf(tokens: readonly RustToken[]): string | undefined {
  const starts = [...tokens.keys()].filter((i) =>
    /^[a-z_]\w*$/.test(tokens[i].text) && /^[,{|]$/.test(tokens[i - 1]?.text ?? ",") &&
    /^(=>|if|@)$/.test(tokens[i + 1]?.text)
  );
  return starts.map((i) => showTokens(bodyOfArm(tokens, i)))
    .find((code) => !NO_VALUE.test(code) && !/^(\(\)|\{\})$/.test(code));
}

function bodyOfArm(tokens: readonly RustToken[], pattern: number): RustToken[] {
  const start = indexOf(tokens, pattern, "=>") + 1;
  return tokens.slice(start, tokens[start]?.text === "{" ? start + 1 : indexOf(tokens, start, ","));
}

interface Arm {
  variant: Variant;
  folding: Folding;
  /** Whether its code uses anything that its pattern binds. */
  usesFields: boolean;
  /** Whether its pattern has an `if`. */
  isGuarded: boolean;
}

const isLiteral = ({ name, spelling }: Variant) => !spelling && LITERAL_NAME.test(name);

/**
 * Whether a `match` computes values. A folder has `Num(n) => Some(*n)`, or arms that agree with their names. An
 * analysis of sizes or degrees looks like one, but has `Num(_) => 0` and `Mul([a, b]) => x(a) + x(b)`.
 */
function likenessOf(arms: Arm[]): "sure" | "possible" | undefined {
  const literals = arms.filter(({ variant }) => isLiteral(variant));
  const operators = arms.filter((arm) => !isLiteral(arm.variant) && arm.usesFields);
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
    const body = bodyOfArm(tokens, i);
    if (body.length === 0 || NO_VALUE.test(showTokens(body))) return [];
    const fields = flat(pattern).filter(isWord).map(({ text }) => text);
    const usesFields = flat(body).some(({ text }) => fields.includes(text));
    const isGuarded = tokens[indexOf(tokens, i, "if", "=>")]?.text === "if";
    return [{ variant, folding: foldingOf(pattern, body), usesFields, isGuarded }];
  });
}
