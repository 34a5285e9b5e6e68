/** Prompts, written from a domain's own description of itself. */

import type { Ruleset } from "../../paper/ruleset.ts";
import type { Domain } from "../../language/domain.ts";
import { showTerm, type Term, variableName } from "../../language/terms/term.ts";

function describe(domain: Domain): string {
  const { description, constants = [], fastForwarding } = domain.spec;
  const operators = domain.operators.filter(({ name }) =>
    !fastForwarding?.forbidden.includes(name) && !domain.spec.inputOnly?.includes(name)
  )
    .map(({ name, arity, meaning, takes, gives }) => {
      const sorts = domain.spec.sorts
        ? ` [${[...takes.map((sort) => sort.name), "->", gives.name].join(" ")}]`
        : "";
      const args = Array.from({ length: arity }, (_, i) => ["x", "y", "z"][i] ?? variableName(i));
      return `  ${showTerm(arity ? [name, ...args] : name)}${sorts}${
        meaning ? `: ${meaning}` : ""
      }`;
    });
  return [
    `The language is called ${domain.name}.${description ? ` It is about ${description}.` : ""}`,
    "Terms are s-expressions, built from these operators and no others:",
    ...operators,
    ...constants.length > 0 ? [`Constants are written like this: ${constants.join(" ")}`] : [],
  ].join("\n");
}

/** Recorded replies are found by their prompt, so the prompts of one-sorted domains never change. */
const CONDITIONS =
  "A rule that holds only sometimes ends in a condition, itself a term: LEFT ==> RIGHT if (TERM).";

export function rulesPrompt(domain: Domain): string {
  const soundness = domain.spec.agreement === "where-defined"
    ? "equal for all values of the variables at which both are defined"
    : domain.agreement === "refines"
    ? "equal for all values of the variables at which the left is defined"
    : "defined for the same values of the variables, and equal for all of those";
  return `List rewrite rules for an optimizer that works by equality saturation.

${describe(domain)}

Write a rule as LEFT ==> RIGHT, or as LEFT <=> RIGHT if it is useful both ways. Variables are ?a,
?b, ?c and so on, and the right side may use only those of the left. The sides must be
${soundness}.
${domain.truthSort && domain.spec.sorts ? CONDITIONS : "Rules cannot have conditions."}

Go through each operator alone, and then through each pair: identities, special values,
reorderings, regroupings, cancellations, and how one operator moves through the other. Prefer a
general rule to its instances. Give as many as you can, one on each line, with no other text.
`;
}

export function termsPrompt(domain: Domain, variables: readonly string[]): string {
  return `List terms in which a tool can discover rewrite rules. The tool evaluates every term, and
proposes a rule for each pair of terms that are always equal.

${describe(domain)}
The only variables are: ${variables.join(" ")}

Write families of terms that you expect to be equal, so that each family shows one idea in several
forms. Use every operator, alone and together with each of the others, in small terms and in terms
three or four levels deep. Give several hundred, one on each line, with no other text.
`;
}

/** A later round's prompt: the first one, and what is known by now. */
export function followUp(prompt: string, known: Ruleset | readonly Term[]): string {
  const [noun, list] = Array.isArray(known)
    ? ["terms", known.map((term) => `${showTerm(term)}\n`).join("")]
    : ["rules", String(known)];
  return `${prompt.trimEnd()}

These ${noun} are known already:

${list}
Give only ${noun} that are missing. Renaming variables, or swapping the arguments of a commutative
operator, does not make a new one.
`;
}
