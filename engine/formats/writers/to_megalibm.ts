/** Rules for Megalibm: a Python module to put in place of its `snake_egg_rules/rules.py`. */

import type { Domain } from "../../language/domain.ts";
import { instancesOf } from "../../language/instances.ts";
import { Fraction } from "../../support/fraction.ts";
import type { Rule } from "../../language/terms/rule.ts";
import { argumentsOf, isVariable, operandsWithin, type Term } from "../../language/terms/term.ts";
import { type Export, plainVariables } from "./exports.ts";

/** The constructors of its `operations.py` whose names are not ours, by our name and arity. */
const RENAMED = new Map(Object.entries({
  "+ 2": "add",
  "- 2": "sub",
  "* 2": "mul",
  "/ 2": "div",
  "- 1": "neg",
  "~ 1": "neg",
  "PI 0": "CONST_PI",
  "E 0": "CONST_E",
}));
const FUNCTIONS =
  `neg acos acosh asin asinh atan atanh cbrt cos cosh exp expm1 fabs log log1p sin sinh sqrt tan tanh
  atan2 hypot fma fmax fmin pow`.split(/\s+/);

function constructorOf(name: Term, arity: number): string | undefined {
  return RENAMED.get(`${name} ${arity}`) ?? FUNCTIONS.find((own) => own === name);
}

/** Whether Megalibm has all of a rule's operators and literals. A rule with a condition is refused later, by name. */
export function fitsMegalibm(domain: Domain, rule: Rule): boolean {
  const fits = (part: Term) =>
    typeof part === "string"
      ? isVariable(part) || Fraction.parse(part) || constructorOf(part, 0)
      : part[0] === "sqr" || constructorOf(part[0], part.length - 1);
  if (rule.condition !== undefined && rule.consts.length === 0) return true;
  return rule.consts.length === 0 &&
    instancesOf(domain, rule).some(({ takes }) => takes.every(({ index }) => index === 0)) &&
    [rule.lhs, rule.rhs].flatMap(operandsWithin).every(fits);
}

export function toMegalibm({ rules, nameOf, refusal }: Export): string {
  const variables = new Set<string>();
  const show = (term: Term): string => {
    if (typeof term !== "string") {
      if (term[0] === "sqr") return show(["*", term[1], term[1]]);
      return `${constructorOf(term[0], term.length - 1)}(${
        argumentsOf(term).map(show).join(", ")
      })`;
    }
    const [number, constant] = [Fraction.parse(term), constructorOf(term, 0)];
    // Megalibm folds only whole numbers that are not negative, so -1/2 is `neg(div(1, 2))`.
    if (number && number.sign < 0) return `neg(${show(String(number.neg()))})`;
    if (number) return number.isInteger ? String(number) : `div(${number.n}, ${number.d})`;
    if (!constant) variables.add(term);
    return constant ? `${constant}()` : term;
  };
  const lines = Array.from(rules, (rule) => {
    if (rule.condition !== undefined) {
      throw refusal(rule, "Megalibm has no conditional rules");
    }
    const { lhs, rhs } = plainVariables(rules.domain, rule);
    return `    [${JSON.stringify(nameOf(rule))}, ${show(lhs)}, ${show(rhs)}],\n`;
  });
  return `from snake_egg import Rewrite, Var
from snake_egg_rules.operations import *

${Array.from(variables, (name) => `${name} = Var("${name}")\n`).join("")}
raw_rules = [
${lines.join("")}]

rules = [Rewrite(lhs, rhs, name) for name, lhs, rhs in raw_rules]
`;
}
