/** What a call of one of the user's guards says, by a line such as `nonzero(?x) = (!= ?x 0)` or `is_num = const`. */

import { type Syntax, termOf } from "../../language/terms/syntax.ts";
import { isVariable } from "../../language/terms/term.ts";
import { endsOfPath, type Lookup } from "./definitions.ts";

/** `is_const` needs no line. It holds of every literal, and of nothing else. */
export function isTestForLiteral(name: string): boolean {
  return endsOfPath(name).includes("is_const");
}

/** Whether a condition only gives a variable marks, as `?x:const` and `?x:i32` do. */
export function isMark(condition: Syntax): condition is Syntax & { atom: string } {
  return "atom" in condition && isVariable(condition.atom) && condition.atom.includes(":");
}

/** The conditions that a call stands for; undefined if it has no meaning. `rewritten` puts a definition in. */
export function expandCondition(
  name: string,
  args: readonly Syntax[],
  lookup: Lookup,
  rewritten: (call: Syntax) => Syntax,
): Syntax[] | undefined {
  const variables = args.map(termOf).filter(isVariable);
  const hasOnlyVariables = variables.length === args.length;
  const offset = args[0]?.offset ?? 0;
  const { meaning } = lookup(name, args, (meaning) => "term" in meaning || "word" in meaning) ?? {};
  if (meaning && "term" in meaning) {
    return [rewritten({ offset, items: [{ offset, atom: name }, ...args] })];
  }
  const word = isTestForLiteral(name) && (meaning ? meaning.word === "true" : hasOnlyVariables)
    ? "const"
    : meaning?.word;
  if (word) {
    return word === "true" ? [] : variables.map((one) => ({ offset, atom: `${one}:${word}` }));
  }
  // A condition of one parameter may be given a list, as in is_pos(&["?x", "?y"]).
  if (args.length < 2 || !hasOnlyVariables) return undefined;
  const each = args.map((arg) => expandCondition(name, [arg], lookup, rewritten));
  return each.every((one) => one !== undefined) ? each.flat() : undefined;
}
