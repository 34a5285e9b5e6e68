/** Says which templates programs are likeliest to have. The lightest are searched first. */

import type { Domain } from "../../language/domain.ts";
import { type Expr, isLeaf, isLiteralVariable, leavesOf, subtermsOf } from "../../language/expr.ts";
import type { NamedOperator } from "../../language/operator.ts";
import { commutes, isTest } from "../../language/properties.ts";
import { sum } from "../../support/collections.ts";
import { usualAlphabet } from "../enumeration/weights.ts";

const WEIGHT = {
  /** Each application past two. One that joins two tests is free, as conditions are mostly such pairs. */
  size: 1.1,
  /** A second variable. */
  variable: 0.5,
  /** A variable that is used twice outside a pair of tests, which programs seldom do. */
  repeat: 1.1,
  /** Any test. There are many, and each template comes once for each. */
  test: 1,
  /** A bonus for an equality on two steps, which is how programs look at a field of bits. */
  field: -0.8,
  /** A bonus for a template with no literal, which takes one search and not several. */
  plain: -1.2,
  /** Two tests that are joined by `xor` or the like. Programs mostly join them by `and` and `or`. */
  parity: 1,
  /** Two different tests. Programs mostly repeat one, as in a range or a list of cases. */
  mixed: 1.2,
  /** An operator that may lack a value, past the first step. Z3 proves little about quotients. */
  partial: 1,
  /** Each later argument that is no literal, where the order matters: `(shl _ x)`. */
  turned: 1.3,
};

/** The weight of any `select`. Programs are full of them, and they have few templates. */
const CHOICE = 2;

const PARTS = Object.keys(WEIGHT) as (keyof typeof WEIGHT)[];

/** Each different operator weighs `least`, and up to `late` more by its place among the commonest. */
const OPERATOR = { least: 0.3, late: 2.6 };

/** Whether the arguments of an operator play different parts, as those of a shift or a quotient do. */
export function isOrdered(domain: Domain, operator: NamedOperator): boolean {
  return operator.arity === 2 && !commutes(domain, operator) && !isTest(domain, operator) &&
    !usualAlphabet(domain).reversible.includes(operator);
}

/** `commonest` are the operators in use, in that order. */
export function templateWeigher(
  domain: Domain,
  commonest: readonly NamedOperator[],
): (template: Expr) => number {
  const names = [...new Set(commonest.filter(({ arity }) => arity < 3).map(({ name }) => name))];
  const rarity = (name: string) =>
    OPERATOR.least + OPERATOR.late * Math.max(0, names.indexOf(name)) / names.length;
  return (template) => weightOf(domain, rarity, template);
}

function weightOf(domain: Domain, rarity: (name: string) => number, template: Expr): number {
  if (template.args.length === 3) return CHOICE;
  const applications = subtermsOf(template).filter((part) => !isLeaf(part));
  const operators = applications.map(({ operator }) => operator);
  const tests = operators.filter((operator) => isTest(domain, operator));
  const others = operators.filter((operator) => !isTest(domain, operator));
  const uses = leavesOf(template).filter((leaf) => !isLiteralVariable(leaf));
  const isPairOfTests = tests.length === 2 && others.length === 1;
  const isOnce = uses.length === 1 || isPairOfTests;
  const isTurned = ({ operator, args }: Expr) =>
    isOrdered(domain, operator!) && !isLiteralVariable(args[1]);
  const counts: Record<keyof typeof WEIGHT, number | boolean> = {
    size: Math.max(0, operators.length - (isPairOfTests ? 3 : 2)),
    variable: !isOnce && new Set(uses).size > 1,
    repeat: !isOnce && new Set(uses).size === 1,
    test: tests.length > 0,
    field: tests[0] === template.operator && commutes(domain, tests[0]) && others.length === 2,
    plain: !leavesOf(template).some(isLiteralVariable),
    parity: isPairOfTests && usualAlphabet(domain).reversible.includes(others[0]),
    mixed: isPairOfTests && tests[0] !== tests[1],
    partial: operators.length > 1 && operators.some(({ smtDefined }) => smtDefined),
    turned: applications.filter(isTurned).length,
  };
  let weight = sum([...new Set(others.map(({ name }) => name))].map(rarity));
  for (const part of PARTS) weight += WEIGHT[part] * Number(counts[part]);
  return weight;
}
