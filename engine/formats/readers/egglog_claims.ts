/** Parts one of egglog's rules into what it claims: that two terms are equal, or that a fact holds. */

import { headOf, itemsOf, type Syntax } from "../../language/terms/syntax.ts";
import { variableName } from "../../language/terms/term.ts";
import { Budget } from "../../support/budget.ts";
import type { Source } from "../../support/source.ts";
import type { Names } from "../names.ts";
import { notJudged } from "./draft.ts";

export interface Claim {
  offset: number;
  name?: string;
  /** A `rewrite` says which side it matches, and a `union` does not. */
  kind: "rewrite" | "birewrite" | "union" | "fact";
  facts: Syntax[];
  /** Two terms, or one fact. */
  sides: Syntax[];
  /** As its author wrote it, if it is a fact or a names file has changed it. */
  written?: string;
}

/** What holds one of egglog's primitives in a definition. Its marks follow it, and then maybe its sort. */
export const PRIMITIVE = "(primitive)";

type PrimitiveOf = (name: string) => string | undefined;

const OPTIONS_WITH_VALUE = [":when", ":ruleset", ":name"];
const FLAGS = [":subsume", ":naive", ":no-decomp"];

/** These only hide or drop terms, or stop the run. */
const HARMLESS = ["subsume", "delete", "panic"];

const textOf = (syntax: Syntax): string =>
  "atom" in syntax ? syntax.atom : `(${syntax.items.map(textOf).join(" ")})`;

/** `primitiveOf` gives the sort of a function whose values are primitives. */
export function claimsOf(
  source: Source,
  names: Names,
  form: Syntax,
  primitiveOf: PrimitiveOf,
): Claim[] {
  const { offset } = form;
  const [command, [, first, second, ...rest]] = [headOf(form), itemsOf(form)];
  if (!second) throw source.error(offset, `a ${command} needs two parts`);
  const options = optionsOf(source, offset, rest);
  const facts = itemsOf(command === "rule" ? first : options.get(":when"));
  const name = headOf(options.get(":name"))?.replace(/^"|"$/g, "");
  const defined = (syntax: Syntax) =>
    names.rewritten(
      syntax,
      (part, marks) => ({
        offset: part.offset,
        items: [{ offset, atom: PRIMITIVE }, part, { offset, atom: marks }],
      }),
    );
  const claim = (kind: Claim["kind"], given: Syntax[]): Claim => {
    const [premises, sides] = [
      facts.map((fact) => defined(asRelation(names, fact, primitiveOf))),
      given.map((side) => defined(asRelation(names, side, primitiveOf))),
    ];
    const isChanged = kind === "fact" ||
      [...premises, ...sides].map(textOf).join() !== [...facts, ...given].map(textOf).join();
    const written = `${given.map(textOf).join(" ==> ")}${
      facts.length > 0 ? ` if ${facts.map(textOf).join(" ")}` : ""
    }`;
    return {
      offset,
      name,
      kind,
      facts: premises,
      sides,
      written: isChanged && kind !== "birewrite" ? written : undefined,
    };
  };
  if (command !== "rule") return [claim(command as Claim["kind"], [first, second])];

  const actions = withoutLets(source, itemsOf(second)).filter((action) =>
    !HARMLESS.includes(headOf(action) ?? "")
  );
  const claims = actions.flatMap((action) => {
    const [head, [, ...args]] = [headOf(action), itemsOf(action)];
    if (head === "union" && args.length === 2) return [claim("union", args)];
    const fact = asRelation(names, action, primitiveOf);
    return names.expand(headOf(fact) ?? "", itemsOf(fact).slice(1))?.conjuncts.length
      ? [claim("fact", [action])]
      : [];
  });
  if (claims.length > 0) return claims;
  const stated = itemsOf(actions[0]).length > 0 &&
    (headOf(actions[0]) === "set" ? itemsOf(actions[0])[1] : actions[0]);
  const parameters = stated
    ? itemsOf(stated).slice(headOf(actions[0]) === "set" ? 0 : 1).map((_, i) =>
      `?${variableName(i)}`
    )
    : [];
  const advice = stated
    ? `; if it states a fact about values, add the line "${headOf(stated)}(${
      parameters.join(", ")
    }) = CONDITION" to a --names file`
    : "";
  throw notJudged(source, offset, `it merges no two terms${advice}`);
}

/** A function that a names file defines is a relation, with its value as the last argument. */
function asRelation(names: Names, fact: Syntax, primitiveOf: PrimitiveOf): Syntax {
  const [head, [, ...sides]] = [headOf(fact), itemsOf(fact)];
  if (!(head === "=" || head === "set") || sides.length !== 2) return fact;
  for (const [call, value] of [sides, sides.toReversed()]) {
    const { offset } = value;
    const sort = primitiveOf(headOf(call) ?? "");
    const typed = sort &&
      {
        offset,
        items: [{ offset, atom: PRIMITIVE }, value, { offset, atom: "" }, { offset, atom: sort }],
      };
    const args = [...itemsOf(call).slice(1), typed || value];
    const isRelation = "items" in call &&
      !names.expand(headOf(call) ?? "", args.slice(0, -1))?.conjuncts.length &&
      names.expand(headOf(call) ?? "", args);
    if (isRelation) return { offset: fact.offset, items: [call.items[0], ...args] };
  }
  return fact;
}

const LARGEST_ACTION = 100_000;

/** The other actions, with each name that a `let` gives written out. */
function withoutLets(source: Source, actions: Syntax[]): Syntax[] {
  const named = new Map<string, Syntax>();
  const budget = new Budget(LARGEST_ACTION);
  const filled = (syntax: Syntax): Syntax => {
    budget.spend();
    if (budget.isSpent) {
      throw source.error(syntax.offset, "the names here expand to too large a term");
    }
    const own = "atom" in syntax ? named.get(syntax.atom) ?? syntax : syntax;
    return "atom" in own
      ? own
      : { ...own, items: own.items.map((item, i) => i === 0 ? item : filled(item)) };
  };
  return actions.flatMap((action) => {
    const [, name, value] = itemsOf(action);
    if (headOf(action) !== "let" || !value) return [filled(action)];
    named.set(headOf(name)!, filled(value));
    return [];
  });
}

function optionsOf(source: Source, offset: number, items: Syntax[]): Map<string, Syntax> {
  const options = new Map<string, Syntax>();
  for (let i = 0; i < items.length; i++) {
    const word = "atom" in items[i] ? headOf(items[i])! : "a list";
    if (FLAGS.includes(word)) continue;
    if (!OPTIONS_WITH_VALUE.includes(word) || options.has(word) || !items[i + 1]) {
      throw notJudged(source, offset, `${word} is not understood here`);
    }
    options.set(word, items[i + 1]);
    i++;
  }
  return options;
}
