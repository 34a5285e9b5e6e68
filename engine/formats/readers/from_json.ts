/** Our JSON: `{"rules": [{"lhs": …, "rhs": …, "condition": …}]}`, or the list alone. */

import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { Reader } from "../../language/terms/syntax.ts";
import { attempt } from "../../support/errors.ts";
import type { Source } from "../../support/source.ts";
import type { Found } from "./draft.ts";

export const JSON_VERSION = 1;
const CONDITION_FIELDS = ["if", "when", "cond", "condition", "conditions", "guard"];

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

export function* parseJson(source: Source): Generator<Found> {
  const root = parseJsonTree(source);
  const version = field(root, "version");
  if (version && version.value !== JSON_VERSION) {
    throw source.error(version.offset, `this Enumo reads version ${JSON_VERSION} of the format`);
  }
  const rules = root.type === "array" ? root : field(root, "rules");
  if (rules?.type !== "array") throw source.error(root.offset, `expected a list named "rules"`);
  for (const rule of rules.children!) {
    yield attempt(() => {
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
