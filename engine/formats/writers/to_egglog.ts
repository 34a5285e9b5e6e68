/** Rules as an egglog program. */

import { type Instance, instancesOf } from "../../language/instances.ts";
import type { Sort } from "../../language/sort.ts";
import { directions, pairUp } from "../../terms/equations.ts";
import { partsOf, type PlainRule } from "../../terms/plain_rule.ts";
import { isVariable, type Term, variableName } from "../../terms/term.ts";
import { constructorNames } from "../vocabulary.ts";
import { equalities, type Export, plainVariables } from "./exports.ts";

export function toEgglog(out: Export): string {
  const { rules, names, givenName } = out;
  const { domain } = rules;
  const words = constructorNames(domain, names);
  const sortName = (sort: Sort) =>
    domain.spec.sorts
      ? sort.name.replace(/^(String|Unit|Map|Set|Vec|Rational|bool|i64|f64)$/, "$1_")
      : "E";
  /** What tells a later sort's own constructors and relation from the first's. */
  const suffix = (sort: Sort) => sort.index > 0 ? sort.name : "";
  const constructors = domain.sorts.map((sort): string[][] => [
    ...[["Num", "i64"], ["Lit", "String"], ["Var", "String"]].map((
      [name, takes],
    ) => [name + suffix(sort), takes]),
    ...[...words].filter(([{ gives }]) => gives === sort).map((
      [{ takes }, word],
    ) => [word, ...takes.map(sortName)]),
  ]);
  const variants = (sort: Sort, indent: string) =>
    sortName(sort) + constructors[sort.index].map((c) => `\n${indent}(${c.join(" ")})`).join("");
  const lines = [
    domain.sorts.length === 1
      ? `(datatype ${variants(domain.sorts[0], "  ")})`
      : `(datatype*${domain.sorts.map((sort) => `\n  (${variants(sort, "    ")})`).join("")})`,
  ];
  const bareSorts = [...rules].filter(({ lhs }) => isVariable(lhs)).flatMap((rule) =>
    instancesOf(domain, rule)
  ).map(({ takes }) => takes[0]);
  for (const sort of new Set(bareSorts)) {
    lines.push("; A bare variable as a left side needs a relation that holds every term.");
    lines.push(`(relation universe${suffix(sort)} (${sortName(sort)}))`);
    for (const [name, ...takes] of constructors[sort.index]) {
      const call = [name, ...takes.map((_, i) => variableName(i))].join(" ");
      lines.push(`(rule ((= term (${call}))) ((universe${suffix(sort)} term)))`);
    }
  }

  const write = (rule: PlainRule, instance: Instance, both: boolean) => {
    const plain = partsOf(
      plainVariables(domain, { lhs: instance.variables, rhs: "", variables: instance.variables }),
    )[0];
    const show = (term: Term): string => {
      if (typeof term !== "string") {
        return `(${[words.get(domain.rootOperator(term)), ...term.slice(1).map(show)].join(" ")})`;
      }
      if (isVariable(term)) return plain[instance.variables.indexOf(term)] as string;
      if (domain.named(term)) return `(${words.get(domain.named(term)!)})`;
      const [literal, end] = [domain.leaf(domain.spelling(term)).name, suffix(domain.sortOf(term))];
      return /^-?\d{1,18}$/.test(literal)
        ? `(Num${end} ${literal})`
        : `(Lit${end} ${JSON.stringify(literal)})`;
    };
    const [lhs, rhs] = [show(instance.lhs), show(instance.rhs)];
    const equal = equalities("egglog", out, rule, instance).map((pair) => pair.map(show));
    const facts = equal.map(([conjunct, constant]) => `(= ${conjunct} ${constant})`);
    const matched = isVariable(instance.lhs)
      ? `(universe${suffix(instance.takes[0])} ${lhs})`
      : `(= term ${lhs})`;
    // ":when" only looks terms up, so a rule of its own adds them.
    if (equal.length > 0) {
      lines.push(
        `(rule (${matched}) (${
          [...new Set(equal.flat())].filter((term) => term[0] === "(").join(" ")
        }))`,
      );
    }
    if (isVariable(instance.lhs)) {
      lines.push(`(rule (${[matched, ...facts].join(" ")}) ((union ${lhs} ${rhs})))`);
    } else {lines.push(
        `(${both ? "bi" : ""}rewrite ${lhs} ${rhs}${
          facts.length > 0 ? ` :when (${facts.join(" ")})` : ""
        })`,
      );}
  };
  for (const equation of pairUp(rules)) {
    const { rule, bidirectional } = equation;
    const both = bidirectional && rule.condition === undefined && !isVariable(rule.lhs) &&
      !isVariable(rule.rhs);
    if (givenName(rule)) lines.push(`; ${givenName(rule)}`);
    for (const one of both ? [rule] : directions(equation)) {
      for (const instance of instancesOf(domain, one)) {
        write(one, instance, both);
      }
    }
  }
  return `${lines.join("\n")}\n`;
}
