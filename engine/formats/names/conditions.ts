/** What a call of one of the user's guards says, by a line such as `nonzero(?x) = (!= ?x 0)` or `is_num = const`. */

import { type Syntax, termOf } from "../../language/terms/syntax.ts";
import { isVariable } from "../../language/terms/term.ts";
import { endsOfPath, type Lookup } from "./definitions.ts";

export interface Expansion {
  conjuncts: Syntax[];
  /** The variables that it requires to be literals. */
  consts: string[];
  /** Those that it requires to be none. */
  nonconsts: string[];
}

/** `is_const` needs no line. It holds of every literal, and of nothing else. */
export function isTestForLiteral(name: string): boolean {
  return endsOfPath(name).includes("is_const");
}

/** Undefined if the call has no meaning. `rewritten` puts a definition in. */
export function expandCondition(
  name: string,
  args: readonly Syntax[],
  lookup: Lookup,
  rewritten: (call: Syntax) => Syntax,
): Expansion | undefined {
  const variables = args.map(termOf).filter(isVariable);
  const hasOnlyVariables = variables.length === args.length;
  const { meaning } = lookup(name, args, (meaning) => "term" in meaning || "word" in meaning) ?? {};
  if (meaning && "term" in meaning) {
    const offset = args[0]?.offset ?? 0;
    const call = { offset, items: [{ offset, atom: name }, ...args] };
    return { conjuncts: [rewritten(call)], consts: [], nonconsts: [] };
  }
  const word = isTestForLiteral(name) && (meaning ? meaning.word === "true" : hasOnlyVariables)
    ? "const"
    : meaning?.word;
  if (word) {
    return {
      conjuncts: [],
      consts: word === "const" ? variables : [],
      nonconsts: word === "nonconst" ? variables : [],
    };
  }
  // A condition of one parameter may be given a list, as in is_pos(&["?x", "?y"]).
  if (args.length < 2 || !hasOnlyVariables) return undefined;
  const each = args.flatMap((arg) => expandCondition(name, [arg], lookup, rewritten) ?? []);
  if (each.length < args.length) return undefined;
  return {
    conjuncts: each.flatMap(({ conjuncts }) => conjuncts),
    consts: each.flatMap(({ consts }) => consts),
    nonconsts: each.flatMap(({ nonconsts }) => nonconsts),
  };
}
