/** What the writers share. */

import type { Costs } from "../../language/costs.ts";
import type { Domain, DomainRules } from "../../language/domain.ts";
import type { Expr, Leaf } from "../../language/expr.ts";
import { freeNames } from "../../language/instances.ts";
import { type Goal, partsOf, type Rule } from "../../language/terms/rule.ts";
import { mapAtoms, showTerm, subterms } from "../../language/terms/term.ts";
import { isFact, trueConstant } from "../../language/truth.ts";
import { InputError, plural } from "../../support/errors.ts";
import type { Names } from "../names.ts";

/** Rules on their way out, with what the user calls things. */
export interface Export {
  rules: DomainRules;
  /** A name that no other of the rules has. */
  nameOf(rule: Rule): string;
  /** The user's name for a rule, if it has one. */
  givenName(rule: Rule): string | undefined;
  /** The Rust text of the user's guards that say nothing of values. */
  guardsOf(rule: Rule): readonly string[];
  /** The error for a rule that the format cannot hold. */
  refusal(rule: Rule, reason: string): InputError;
  names: Names;
  costs?: Costs;
}

/** The goal with `a`, `b`, … as variables, passing over names that the domain uses. */
export function plainVariables(
  domain: Domain,
  goal: Goal & { variables: readonly string[] },
): Goal {
  const names = new Map(
    freeNames(domain, goal.variables.length).map((name, i) => [goal.variables[i], name]),
  );
  const [lhs, rhs, condition] = partsOf(goal).map((part) =>
    mapAtoms(part, (atom) => names.get(atom) ?? atom)
  );
  const sorts = Object.entries(goal.sorts ?? {}).map((
    [variable, sort],
  ) => [names.get(variable)!, sort]);
  return { lhs, rhs, condition, sorts: Object.fromEntries(sorts) };
}

/** Each of the conjuncts of a rule's condition, with the constant that an e-graph must show it equal to. */
export function equalities(
  domain: Domain,
  conjuncts: readonly Expr[],
  refusal = (reason: string) => new InputError(reason),
): [Expr, Leaf][] {
  return conjuncts.map((conjunct) => {
    const constant = trueConstant(domain, conjunct);
    if (constant !== undefined) return [conjunct, constant];
    throw refusal("its condition is true at many values, and only equality with one can be tested");
  });
}

/** What the rules take for granted, a line each. */
export function assumptions({ rules, names }: Export, prior: readonly Rule[]): string[] {
  const { domain } = rules;
  const { description, fold = [] } = domain.spec;
  const used = new Set(
    [...rules].flatMap((rule) => subterms(partsOf(rule)).slice(1)).map((term) =>
      typeof term === "string" ? `0 ${domain.reading(term).name}` : `${term.length - 1} ${term[0]}`
    ),
  );
  const spelled = (name: string, arity: number) => showTerm(names.spellOperator(name, arity));
  const occurring = domain.operators.filter(({ name, arity }) => used.has(`${arity} ${name}`));
  const operators = new Set(occurring.map(({ name, arity }) => `${spelled(name, arity)}/${arity}`));
  const literals = [...used].filter((key) => key.startsWith("0 ")).map((key) => key.slice(2))
    .filter((atom) => domain.reading(atom).kind === "literal");
  const facts = [
    ...new Set(occurring.filter((one) => isFact(domain, one)).map(({ name }) => name)),
  ];
  return [
    `${plural(rules.size, "rule")} of ${domain.name}${description ? `: ${description}` : ""}.`,
    `Operators, with their arities: ${[...operators].join(" ") || "none"}`,
    `Literals, each of which must parse as a constant: ${
      literals.slice(0, 24).map(showTerm).join(" ") || "none"
    }${literals.length > 24 ? " …" : ""}`,
    fold.length > 0
      ? `They rely on constant folding of: ${fold.map(showTerm).join(" ")}`
      : "They need no constant folding.",
    ...facts.length > 0
      ? [
        `These guards are yours to fill in: ${
          facts.join(" ")
        }. A rule fires once your analysis merges its guard with true.`,
        ...facts.flatMap((fact) => {
          const { meaning } = domain.operators.find(({ name }) => name === fact)!;
          return meaning ? [`  ${fact}: ${meaning}`] : [];
        }),
      ]
      : [],
    prior.length > 0
      ? `They rely on ${
        plural(prior.length, "prior rule")
      } that this file lacks; synth --with-priors includes those.`
      : "No prior rule was assumed in writing this file.",
  ].map((line) => line.replace(/[\p{C}\u2028\u2029]/gu, " "));
}
