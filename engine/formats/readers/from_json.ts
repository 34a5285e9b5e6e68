/** Our JSON: `{"rules": [{"lhs": …, "rhs": …, "condition": …}]}`, or the list alone. */

import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { Reader } from "../../language/terms/syntax.ts";
import { attempt } from "../../support/errors.ts";
import type { Source } from "../../support/source.ts";
import { type Found, notJudged } from "./draft.ts";

export const JSON_VERSION = 1;
const CONDITION_FIELDS = ["if", "when", "cond", "condition", "conditions", "guard"];

/** What a rule may say besides. Any other field that is `true` or has a pattern may change the rule's meaning. */
const HARMLESS_FIELDS = new Set([
  ..."lhs rhs bidirectional name comment description note".split(" "),
  ..."how upTo guards bounded before after example vacuous weakest accepted rule".split(" "),
  ...CONDITION_FIELDS,
]);

function field(object: Node | undefined, name: string): Node | undefined {
  if (object?.type !== "object") return undefined;
  const properties = object.children!.map(({ children }) => children!);
  return properties.findLast(([key]) => key.value === name)?.[1];
}

function parseJsonTree(source: Source): Node {
  const errors: ParseError[] = [];
  let root: Node | undefined;
  try {
    root = parseTree(source.text, errors, { allowTrailingComma: true });
  } catch (error) {
    if (error instanceof RangeError) throw source.error(0, "the JSON is nested too deeply");
    throw error;
  }
  if (errors.length === 0) return root!;
  const cause = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, " $&").toLowerCase();
  throw source.error(errors[0].offset, `not valid JSON: ${cause}`);
}

/** The objects within a node, apart from those within `skipped`. */
function objectsIn(node: Node, skipped: Node): Node[] {
  if (node === skipped) return [];
  const inner = node.children?.flatMap((child) => objectsIn(child, skipped)) ?? [];
  return node.type === "object" ? [node, ...inner] : inner;
}

/** Whether a value is `true`, or has a pattern or a rule in it, however deep. */
function mayMatter(node: Node): boolean {
  const hasPattern = (own: Node): boolean =>
    own.type === "property"
      ? own.children![0].value === "lhs" || hasPattern(own.children![1])
      : own.children?.some(hasPattern) ?? /\?\w|<=>/.test(own.value);
  return node.value === true || hasPattern(node);
}

function checkFields(source: Source, rule: Node): void {
  const seen = new Set<string>();
  for (const { children } of rule.type === "object" ? rule.children! : []) {
    const [key, value] = children!;
    if (seen.has(key.value)) throw source.error(key.offset, `"${key.value}" is given twice`);
    seen.add(key.value);
    if (!HARMLESS_FIELDS.has(key.value) && mayMatter(value)) {
      throw notJudged(source, key.offset, `the field "${key.value}" is not understood`);
    }
  }
}

export function* parseJson(source: Source): Generator<Found> {
  const root = parseJsonTree(source);
  const version = field(root, "version");
  if (version && version.value !== JSON_VERSION) {
    throw source.error(version.offset, `this Enumo reads version ${JSON_VERSION} of the format`);
  }
  const rules = root.type === "array" ? root : field(root, "rules");
  if (rules?.type !== "array") throw source.error(root.offset, `expected a list named "rules"`);
  for (const stray of objectsIn(root, rules).filter((object) => field(object, "lhs"))) {
    yield notJudged(source, stray.offset, `this looks like a rule, but is not in the list "rules"`);
  }
  for (const rule of rules.children!) {
    yield attempt(() => {
      checkFields(source, rule);
      const [lhs, rhs] = ["lhs", "rhs"].map((name) => {
        const side = field(rule, name);
        if (side?.type === "string") return Reader.embedded(source, side.offset + 1, side.value);
        throw source.error((side ?? rule).offset, `a rule needs "${name}", as a string`);
      });
      const guards = CONDITION_FIELDS.flatMap((name) => field(rule, name) ?? [])
        .flatMap((node) =>
          node.type === "array" ? node.children! : node.type === "null" ? [] : [node]
        )
        .map((node) => {
          if (node.type !== "string") {
            throw source.error(node.offset, "expected a condition, as a string");
          }
          return { holds: Reader.embedded(source, node.offset + 1, node.value) };
        });
      const name = field(rule, "name");
      const both = field(rule, "bidirectional");
      if (both && both.type !== "boolean") {
        throw source.error(both.offset, "expected true or false");
      }
      return {
        offset: rule.offset,
        name: name?.type === "string" ? name.value : undefined,
        lhs,
        rhs,
        guards,
        bidirectional: both?.value ?? false,
      };
    });
  }
}
