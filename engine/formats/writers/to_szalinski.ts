/** Rules as a module for Szalinski, which writes `Affine Scale` and guards scalars by `is_pos`. */

import type { PlainRule } from "../../terms/plain_rule.ts";
import { isVariable, showTerm, subterms, type Term } from "../../terms/term.ts";
import { type Export, refusal } from "./exports.ts";
import { rustString } from "./to_egg.ts";

const SCALAR_PLACES = ["Vec3", "+", "-", "*", "/"];

function withAffine(term: Term): Term {
  if (typeof term === "string") return term;
  return [...term[0] === "Scale" || term[0] === "Trans" ? ["Affine"] : [], ...term.map(withAffine)];
}

/** The variables that stand for scalars. */
function scalarsOf({ lhs, rhs }: PlainRule): string[] {
  const places = subterms([lhs, rhs]).flatMap((term) =>
    typeof term === "string"
      ? []
      : SCALAR_PLACES.includes(term[0] as string)
      ? term.slice(1)
      : term[0] === "Sphere"
      ? [term[1]]
      : []
  );
  return [...new Set(places.filter(isVariable))];
}

export function toSzalinski({ rules, nameOf, givenName, guardsOf, spell }: Export): string {
  const pattern = (term: Term) => rustString(showTerm(spell(withAffine(term))));
  const line = (rule: PlainRule) => {
    if (rule.condition !== undefined || Object.keys(rule.sorts).length > 0) {
      throw refusal(
        "szalinski",
        rule,
        givenName(rule),
        "it has no conditions or sorts; --format egg has",
      );
    }
    const scalars = rules.domain.hasOperator("Scale") ? scalarsOf(rule) : [];
    const positive = scalars.length > 0 ? [`is_pos(&[${scalars.map(rustString).join(", ")}])`] : [];
    const guard = [...new Set([...positive, ...guardsOf(rule)])].map((text) => ` if ${text}`).join(
      "",
    );
    return `        rewrite!(${rustString(nameOf(rule))}; ${pattern(rule.lhs)} => ${
      pattern(rule.rhs)
    }${guard}),\n`;
  };
  const list = (name: string, wanted: (rule: PlainRule) => boolean) =>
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

${list("rules", ({ lhs }) => !isVariable(lhs))}
/// These match every e-class, and can make an e-graph a hundred times larger.
#[allow(dead_code)]
${list("expanding_rules", ({ lhs }) => isVariable(lhs))}`;
}
