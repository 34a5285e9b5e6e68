/** Ground terms in the spelling of our egglog export, and back. */

import { constructorNames } from "../../engine/formats/vocabulary.ts";
import { Literals, suffixOf } from "../../engine/formats/writers/egglog_literals.ts";
import { applied } from "../../engine/language/expr.ts";
import { parseTerm } from "../../mod.ts";

export function egglogTerms(domain) {
  const [words, literals] = [constructorNames(domain), new Literals(domain)];
  const operators = new Map([...words].map(([operator, word]) => [word, operator]));

  const write = (term) => {
    if (term.kind === "variable") return `(Var${suffixOf(term.sort)} "${term.name}")`;
    if (term.kind === "literal") return literals.term(term);
    return `(${[words.get(term.operator ?? term.definition), ...term.args.map(write)].join(" ")})`;
  };

  /** Undefined for a term with the number that stands for a truth value, which is no literal of ours. */
  const read = ([word, ...args]) => {
    const operator = operators.get(word);
    if (operator?.arity === 0) return domain.leaf(domain.label(operator.name, operator.gives));
    if (operator) {
      const parts = args.map(read);
      return parts.includes(undefined) ? undefined : applied(operator, parts);
    }
    const [kind, sort] = [
      word.slice(0, 3),
      domain.sorts.find((s) => suffixOf(s) === word.slice(3)),
    ];
    if (kind === "Var") return domain.variable(args[0], sort);
    if (kind === "Num" && literals.kind(sort) === "code") return undefined;
    const text = kind === "Rat" ? args[0].slice(1).map((part) => part[1]).join("/") : args[0];
    return domain.literalOf(sort.literal(text) ?? sort.literal(`${sort.name}.const ${text}`), sort);
  };

  return {
    write,
    /** The terms in the list that `(extract term count)` prints. A constant is a list there, and an atom for us. */
    readVariants: (text) =>
      parseTerm(text.replace(/\((\w+)\)/g, "($1 _)").replace("(", "(variants ")).slice(1)
        .flatMap((variant) => read(variant) ?? []),
  };
}
