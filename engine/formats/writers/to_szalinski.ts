/** Rules as a module for Szalinski, which writes `Affine Scale` and guards sizes by `is_pos`. */

import type { Rule } from "../../language/terms/rule.ts";
import {
  atomsOf,
  isVariable,
  mapAtoms,
  operandsWithin,
  showTerm,
  type Term,
  variablesOf,
} from "../../language/terms/term.ts";
import type { Export } from "./exports.ts";
import { rustString } from "./to_egg.ts";

/** By operator, the place of the argument that has to be positive. An offset may have any sign. */
const SIZES: Record<string, number> = { "Scale": 1, "Cube": 1, "Sphere": 1, "Cylinder": 1, "/": 2 };

function withAffine(term: Term): Term {
  if (typeof term === "string") return term;
  return [...term[0] === "Scale" || term[0] === "Trans" ? ["Affine"] : [], ...term.map(withAffine)];
}

/** The variables in sizes and in divisors. */
function sizesOf({ lhs, rhs }: Rule): string[] {
  const sizes = [lhs, rhs].flatMap(operandsWithin).flatMap((term) =>
    typeof term !== "string" && Object.hasOwn(SIZES, term[0] as string)
      ? [term[SIZES[term[0] as string]]]
      : []
  );
  return variablesOf(sizes);
}

/**
 * Whether a rule matches every class, takes a number apart, or only reorders. Szalinski folds
 * constants, so each number is soon a product and a sum in many ways.
 */
function expands({ lhs, rhs }: Rule, isCad: boolean): boolean {
  const outline = (side: Term) => showTerm(mapAtoms(side, (atom) => isVariable(atom) ? "_" : atom));
  const hasArithmetic = atomsOf(lhs).some((atom) => ["+", "-", "*", "/"].includes(atom));
  return isVariable(lhs) || (isCad && (hasArithmetic || outline(lhs) === outline(rhs)));
}

export function toSzalinski({ rules, nameOf, refusal, guardsOf, names }: Export): string {
  const isCad = rules.domain.hasOperator("Scale");
  const pattern = (term: Term) => rustString(showTerm(names.spell(withAffine(term))));
  const line = (rule: Rule) => {
    if (rule.condition !== undefined || Object.keys(rule.sorts).length > 0) {
      throw refusal(rule, "it has no conditions or sorts; --format egg has");
    }
    const scalars = isCad ? sizesOf(rule) : [];
    const positive = scalars.length > 0 ? [`is_pos(&[${scalars.map(rustString).join(", ")}])`] : [];
    const guard = [...new Set([...positive, ...guardsOf(rule)])].map((text) => ` if ${text}`).join(
      "",
    );
    return `        rewrite!(${rustString(nameOf(rule))}; ${pattern(rule.lhs)} => ${
      pattern(rule.rhs)
    }${guard}),\n`;
  };
  const list = (name: string, wanted: (rule: Rule) => boolean) =>
    `pub fn ${name}<L, N>() -> Vec<Rewrite<L, N>>
where
    L: Language + FromOp + Display + Send + Sync + 'static,
    N: Analysis<L> + 'static,
{
    vec![
${[...rules].filter(wanted).map(line).join("")}    ]
}
`;
  return `use egg::{rewrite, Analysis, EGraph, FromOp, Id, Language, Rewrite, Subst, Var};
use std::fmt::Display;

/// Holds unless one of the variables is a number that is not positive.
#[allow(dead_code)]
fn is_pos<L, N>(names: &[&str]) -> impl Fn(&mut EGraph<L, N>, Id, &Subst) -> bool
where
    L: Language + Display,
    N: Analysis<L>,
{
    let vars: Vec<Var> = names.iter().map(|name| name.parse().unwrap()).collect();
    move |egraph, _, subst| {
        let mut nodes = vars.iter().flat_map(|&var| egraph[subst[var]].nodes.iter());
        !nodes.any(|node| node.to_string().parse::<f64>().map_or(false, |x| x <= 0.0))
    }
}

${list("rules", (rule) => !expands(rule, isCad))}
/// These match every e-class, take numbers apart or only reorder. They can make an e-graph a hundred times larger.
#[allow(dead_code)]
${list("expanding_rules", (rule) => expands(rule, isCad))}`;
}
