/** Rules as an egglog program. */

import type { DomainRules, NamedOperator } from "../language/domain.ts";
import { pairUp } from "../terms/equations.ts";
import { type Term, variableName } from "../terms/term.ts";
import { plainVariables } from "./plain_variables.ts";

/** Signs are primitives in egglog, so constructors need words. */
const WORDS = new Map(Object.entries({
  "+": "Add",
  "-": "Sub",
  "--": "Sub",
  "*": "Mul",
  "/": "Div",
  "~": "Not",
  "!": "Not",
  "&": "And",
  "&&": "And",
  "|": "Or",
  "||": "Or",
  "^": "Xor",
  "->": "Implies",
  "<<": "Shl",
  ">>": "Shr",
  "<": "Lt",
  "<=": "Le",
  "==": "Eq",
  "!=": "Ne",
}));

/** Our own constructors, and egglog's sorts. */
const RESERVED = "E Num Lit Var Unit String Map Set Vec MultiSet Rational BigInt BigRat".split(" ");

export function toEgglog(rules: DomainRules): string {
  const { domain } = rules;
  const names = new Map<NamedOperator, string>();
  for (const operator of domain.operators) {
    const negates = operator.arity === 1 && operator.name === domain.unalias("-", 1);
    const letters = operator.name.replace(/[^A-Za-z0-9]/g, "").replace(/^(?![A-Za-z])/, "Op");
    let name = negates
      ? "Neg"
      : WORDS.get(operator.name) ?? letters[0].toUpperCase() + letters.slice(1);
    while ([...RESERVED, ...names.values()].includes(name)) name += "_";
    names.set(operator, name);
  }
  const show = (term: Term): string => {
    if (typeof term !== "string") {
      return `(${[names.get(domain.rootOperator(term)), ...term.slice(1).map(show)].join(" ")})`;
    }
    if (domain.operator(term, 0)) return `(${names.get(domain.operator(term, 0)!)})`;
    if (!domain.isConstant(term)) return term;
    const literal = domain.spelling(term);
    return /^-?\d{1,18}$/.test(literal) ? `(Num ${literal})` : `(Lit ${JSON.stringify(literal)})`;
  };

  const constructors: [string, string[]][] = [["Num", ["i64"]], ["Lit", ["String"]], ["Var", [
    "String",
  ]]];
  for (const [{ arity }, name] of names) constructors.push([name, Array(arity).fill("E")]);
  const lines = [
    `(datatype E${constructors.map((c) => `\n  (${c.flat().join(" ")})`).join("")})`,
  ];
  const isBare = (term: Term) => typeof term === "string" && term[0] === "?";
  if ([...rules].some(({ lhs }) => isBare(lhs))) {
    lines.push("; A bare variable as a left side needs a relation that holds every term.");
    lines.push("(relation universe (E))");
    for (const [name, sorts] of constructors) {
      const call = [name, ...sorts.map((_, i) => variableName(i))].join(" ");
      lines.push(`(rule ((= term (${call}))) ((universe term)))`);
    }
  }
  for (const { rule, bidirectional } of pairUp(rules)) {
    const [lhs, rhs] = plainVariables(domain, rule).map(show);
    const oneWay = (from: string, to: string, bare: boolean) =>
      bare ? `(rule ((universe ${from})) ((union ${from} ${to})))` : `(rewrite ${from} ${to})`;
    if (bidirectional && !isBare(rule.lhs) && !isBare(rule.rhs)) {
      lines.push(`(birewrite ${lhs} ${rhs})`);
    } else {
      lines.push(oneWay(lhs, rhs, isBare(rule.lhs)));
      if (bidirectional) lines.push(oneWay(rhs, lhs, isBare(rule.rhs)));
    }
  }
  return `${lines.join("\n")}\n`;
}
