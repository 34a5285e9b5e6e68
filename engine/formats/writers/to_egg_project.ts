/** A Cargo project that simplifies terms with the rules, in egg. */

import { Costs } from "../../language/costs.ts";
import type { Domain } from "../../language/domain.ts";
import { apply, type NamedOperator } from "../../language/operator.ts";
import { allInputs, inputCount } from "../../language/sampler.ts";
import { TYPED_LITERAL } from "../../language/terms/term.ts";
import { constructorNames } from "../vocabulary.ts";
import type { Export } from "./exports.ts";
import { rustString } from "./to_egg.ts";

const MANIFEST = (name: string) =>
  `[package]
name = "${name}"
version = "0.1.0"
edition = "2021"

[dependencies]
egg = ">=0.9.5, <0.12"
`;

/** `Analysis::make` has another signature in each of egg's versions. */
const BUILD = `/// Tells the crate which version of egg Cargo chose, as cfg(egg = "10").
fn main() {
    let lock = std::fs::read_to_string("Cargo.lock").unwrap_or_default().replace('\\r', "");
    let version = lock.split("name = \\"egg\\"\\nversion = \\"0.").nth(1);
    let minor = version.and_then(|rest| rest.split('.').next()).unwrap_or("11");
    println!("cargo:rerun-if-changed=Cargo.lock");
    println!("cargo:rustc-check-cfg=cfg(egg, values(any()))");
    println!("cargo:rustc-cfg=egg=\\"{}\\"", minor);
}
`;

const literalRules = (marks: string) => `
    rules.extend(rules::literals::rules::<Lang, Facts>(rules::literals::Folding {
        sort_of: |egraph, id| egraph[id].data.sort,
        literal_of: |egraph, id| egraph[id].data.literal.clone(),
        fold: |name, args| fold::fold(language::name_in_fold(name, args.len()), args),
    }${marks}));`;

/** `rules` is the module that `toEgg` wrote, whose functions depend on the rules. */
function main(domain: Domain, rules: string): string {
  const usesMarks = rules.includes("marks: &guards::Marks)");
  const args = [
    ...rules.includes("(sort_of: fn(") ? ["|egraph, id| egraph[id].data.sort"] : [],
    ...usesMarks ? ["&marks"] : [],
  ];
  // Under `everywhere` the result must also lack a value wherever the term does.
  const valued = domain.agreement === "everywhere" ? "&[]" : "&runner.roots";
  const hook = `
            let marks = marks.clone();
            let runner = runner.with_hook(move |runner| Ok(marks.update(&runner.egraph, ${valued})));`;
  return `mod fold;
mod language;
mod rules;

use egg::{Extractor, Id, Language, RecExpr, Runner};
use language::{Costs, Facts, Lang};

/// egg reads a list as an application, so a literal such as (i32.const 1) is one word there.
fn to_egg(text: &str) -> String {
    let part = |part: &str| match part.split_once(')') {
        Some((inner, rest)) if fold::is_literal(&inner.replace(' ', ":")) => format!("{}{}", inner.replace(' ', ":"), rest),
        _ => format!("({}", part),
    };
    text.split('(').enumerate().map(|(i, own)| if i == 0 { own.to_string() } else { part(own) }).collect()
}

fn from_egg(term: &RecExpr<Lang>, at: Id) -> String {
    let name = term[at].to_string();
    let args: Vec<String> = term[at].children().iter().map(|&child| from_egg(term, child)).collect();
    match name.split_once(".const:") {
        Some((sort, number)) => format!("({}.const {})", sort, number),
        None if args.is_empty() => name,
        None => format!("({} {})", name, args.join(" ")),
    }
}

/// Simplifies each argument, or if there is none each line of standard input, as \`enumo audit\` expects.
fn main() {${usesMarks ? "\n    let marks = rules::guards::Marks::default();" : ""}
    #[allow(unused_mut)]
    let mut rules = rules::rules::<Lang, Facts>(${args.join(", ")});${
    rules.includes("\npub mod literals") ? literalRules(usesMarks ? ", &marks" : "") : ""
  }
    let answer = |text: String| match to_egg(&text).parse::<RecExpr<Lang>>() {
        Ok(term) => {
            let runner = Runner::<Lang, Facts, ()>::default().with_expr(&language::with_sorts(&term));${
    usesMarks ? hook : ""
  }
            let runner = runner.run(&rules);
            let (_, best) = Extractor::new(&runner.egraph, Costs).find_best(runner.roots[0]);
            println!("{}", from_egg(&best, Id::from(best.as_ref().len() - 1)));
        }
        Err(error) => {
            eprintln!("cannot read {:?}: {}", text, error);
            println!();
        }
    };
    if std::env::args().len() > 1 {
        std::env::args().skip(1).for_each(answer);
    } else {
        std::io::stdin().lines().map(Result::unwrap).for_each(answer);
    }
}
`;
}

const ANALYSIS = `/// What is known of an e-class.
#[derive(Debug, Clone)]
pub struct Data {
    pub sort: &'static str,
    pub literal: Option<String>,
}

#[derive(Default)]
pub struct Facts;

fn data_of(egraph: &EGraph<Lang, Facts>, node: &Lang) -> Data {
    let name = node.to_string();
    if node.is_leaf() {
        // With no operator, fold gives a literal's one spelling.
        let literal = fold::is_literal(&name).then(|| fold::fold("", &[&name]).unwrap_or(name.clone()));
        return Data { sort: sort_of_leaf(&name), literal };
    }
    let children: Vec<&Data> = node.children().iter().map(|&id| &egraph[id].data).collect();
    let sorts: Vec<&str> = children.iter().map(|child| child.sort).collect();
    let &(_, own_name, _, sort, _) = OPERATORS
        .iter()
        .find(|row| row.0 == name && row.2 == &sorts[..])
        .unwrap_or_else(|| panic!("{} does not take {:?}", name, sorts));
    let args: Option<Vec<&str>> = children.iter().map(|child| child.literal.as_deref()).collect();
    Data { sort, literal: args.and_then(|args| fold::fold(own_name, &args)) }
}

impl Analysis<Lang> for Facts {
    type Data = Data;

    #[cfg(egg = "9")]
    fn make(egraph: &EGraph<Lang, Facts>, node: &Lang) -> Data {
        data_of(egraph, node)
    }

    #[cfg(egg = "10")]
    fn make(egraph: &mut EGraph<Lang, Facts>, node: &Lang) -> Data {
        data_of(egraph, node)
    }

    #[cfg(egg = "11")]
    fn make(egraph: &mut EGraph<Lang, Facts>, node: &Lang, _: Id) -> Data {
        data_of(egraph, node)
    }

    fn merge(&mut self, to: &mut Data, from: Data) -> DidMerge {
        merge_option(&mut to.literal, from.literal, |a, b| {
            assert_eq!(*a, b, "the rules merged two different constants");
            DidMerge(false, false)
        })
    }

    fn modify(egraph: &mut EGraph<Lang, Facts>, id: Id) {
        if let Some(literal) = egraph[id].data.literal.clone() {
            let added = egraph.add(Lang::Leaf(literal.as_str().into()));
            egraph.union(id, added);
        }
    }
}
`;

const SORTING = `/// The term with a sort in the name of each variable that cannot have the first.
pub fn with_sorts(term: &RecExpr<Lang>) -> RecExpr<Lang> {
    let mut nodes = term.as_ref().to_vec();
    // All uses of a leaf share the sorts of its first.
    let place = |id: Id| term.as_ref().iter().position(|node| *node == term[id]).unwrap();
    let is_known = |name: &str| fold::is_literal(name) || sort_of_leaf(name) != SORTS[0];
    let mut possible: Vec<Vec<&str>> = nodes
        .iter()
        .map(|node| (node.is_leaf(), node.to_string()))
        .map(|(is_leaf, name)| if is_leaf && is_known(&name) { vec![sort_of_leaf(&name)] } else { SORTS.to_vec() })
        .collect();
    let mut before = Vec::new();
    while before != possible {
        before = possible.clone();
        for (id, node) in nodes.iter().enumerate().filter(|(_, node)| !node.is_leaf()) {
            let name = node.to_string();
            let places: Vec<usize> = node.children().iter().map(|&child| place(child)).chain([id]).collect();
            let signatures: Vec<Vec<&str>> = OPERATORS
                .iter()
                .filter(|row| row.0 == name && row.2.len() == node.len())
                .map(|row| [row.2, &[row.3]].concat())
                .filter(|sorts| sorts.iter().zip(&places).all(|(sort, &at)| possible[at].contains(sort)))
                .collect();
            assert!(!signatures.is_empty(), "the arguments of {} have the wrong sorts in {}", name, term);
            for (i, &at) in places.iter().enumerate() {
                possible[at].retain(|sort| signatures.iter().any(|sorts| sorts[i] == *sort));
            }
        }
    }
    for (id, node) in nodes.iter_mut().enumerate().filter(|(_, node)| node.is_leaf()) {
        let (name, sort) = (node.to_string(), possible[place(id.into())][0]);
        if let Some(spelling) = fold::fold("", &[&name]) {
            *node = Lang::Leaf(spelling.as_str().into());
        } else if sort != sort_of_leaf(&name) {
            *node = Lang::Leaf(format!("{}:{}", name, sort).as_str().into());
        }
    }
    nodes.into()
}
`;

const costFunction = ({ literal, variable }: Costs) =>
  `pub struct Costs;

impl CostFunction<Lang> for Costs {
    /// A cost, and the size that breaks its ties.
    type Cost = (usize, usize);

    fn cost<C: FnMut(Id) -> Self::Cost>(&mut self, node: &Lang, mut of: C) -> Self::Cost {
        let name = node.to_string();
        let own = match OPERATORS.iter().find(|row| row.0 == name && row.2.len() == node.len()) {
            Some(row) => row.4,
            None if fold::is_literal(&name) => ${literal},
            None => ${variable},
        };
        node.fold((own, 1), |(cost, size), child| (cost + of(child).0, size + of(child).1))
    }
}
`;

function language({ rules, names, costs = Costs.ATOMS }: Export): string {
  const { domain } = rules;
  const spelled = ({ name, arity }: NamedOperator) => rustString(names.spellOperator(name, arity));
  const operators = [...constructorNames(domain, names)].filter(([{ arity }]) => arity > 0);
  const variants = operators.filter(([op]) => op === domain.operator(op.name, op.arity))
    .map(([op, word]) => `        ${spelled(op)} = ${word}([Id; ${op.arity}]),\n`);
  const rows = operators.map(([op]) =>
    `    (${spelled(op)}, ${rustString(op.name)}, &[${
      op.takes.map(({ name }) => rustString(name)).join(", ")
    }], ${rustString(op.gives.name)}, ${costs.ofOperator(op.name)}),\n`
  );
  const leaves = domain.sorts.slice(1).map((sort) => {
    const constants = [
      ...(sort.spec.values ?? sort.corners).flatMap((value) => domain.labelOf(value, sort) ?? []),
      ...domain.operators.filter((op) => op.arity === 0 && op.gives === sort).map(({ name }) =>
        name
      ),
    ];
    const tests = [
      `name.ends_with(${rustString(`:${sort.name}`)})`,
      ...constants.some((text) => TYPED_LITERAL.test(text))
        ? [`name.starts_with(${rustString(`${sort.name}.const:`)})`]
        : constants.map((text) => `name == ${rustString(text)}`),
    ];
    return `    if ${tests.join(" || ")} {\n        return ${rustString(sort.name)};\n    }\n`;
  });
  return `use crate::fold;
use egg::{define_language, merge_option, Analysis, CostFunction, DidMerge, EGraph, Id, Language, RecExpr, Symbol};

define_language! {
    pub enum Lang {
${variants.join("")}        Leaf(Symbol),
    }
}

const SORTS: &[&str] = &[${domain.sorts.map(({ name }) => rustString(name)).join(", ")}];

/// Each operator's name here and in \`fold\`, its arguments' sorts, its own, and its cost.
const OPERATORS: &[(&str, &str, &[&str], &str, usize)] = &[
${rows.join("")}];

#[allow(dead_code)]
pub fn name_in_fold(name: &str, arity: usize) -> &str {
    OPERATORS.iter().find(|row| row.0 == name && row.2.len() == arity).map_or(name, |row| row.1)
}

/// A variable of any sort but the first says so, as in \`p:Bool\`.
fn sort_of_leaf(${leaves.length > 0 ? "" : "_"}name: &str) -> &'static str {
${leaves.join("")}    ${rustString(domain.sorts[0].name)}
}

${SORTING}
${ANALYSIS}
${costFunction(costs)}`;
}

const MOST_ROWS = 4096;

/** The domain's own Rust, or a table of every result if there are few, or else a start. */
function folding(domain: Domain): string {
  const { rust } = domain.spec;
  if (rust) return rust;
  const folded = domain.operators.filter(({ folds, arity }) => arity > 0 && folds);
  const isSmall = folded.reduce((count, { takes }) => count + inputCount(takes), 0) <= MOST_ROWS;
  const rows = (isSmall ? folded : []).flatMap((op) =>
    [...allInputs(op.takes)].flatMap((input) => {
      const texts = [...input, apply(op, input)].map((value, i) =>
        domain.labelOf(value, op.takes[i] ?? op.gives)
      );
      return texts.includes(undefined) ? [] : [[op.name, ...texts as string[]].map(rustString)];
    })
  );
  const literals = [...new Set(rows.flatMap((row) => row.slice(1)))];
  return `${
    isSmall
      ? ""
      : "// The rules rely on constant folding, which this file does not do yet: the domain has no `rust`.\n\n"
  }const LITERALS: &[&str] = &[${literals.join(", ")}];

pub fn is_literal(text: &str) -> bool {
    LITERALS.contains(&text)
}

/// The literal for an operator's result, if it folds and has one.
pub fn fold(op: &str, args: &[&str]) -> Option<String> {
    let result: Option<&str> = match (op, args) {
${
    rows.map((row) =>
      `        (${row[0]}, [${row.slice(1, -1).join(", ")}]) => Some(${row.at(-1)}),\n`
    ).join("")
  }        _ => None,
    };
    result.map(String::from)
}
`;
}

/** The text of each file, by its path. `rules` is the module that `toEgg` wrote. */
export function toEggProject(out: Export, rules: string): Record<string, string> {
  const { domain } = out.rules;
  return {
    "Cargo.toml": MANIFEST(
      `${domain.name.toLowerCase().replace(/[^a-z0-9]+/g, "-").replace(/^(?![a-z])/, "my")}-rules`,
    ),
    "build.rs": BUILD,
    "src/main.rs": main(domain, rules),
    "src/language.rs": language(out),
    "src/fold.rs": folding(domain),
    "src/rules.rs": rules,
  };
}
