/** Rules for egg: a table of strings, which compiles far faster than a macro call for each. */

import { instancesOf } from "../../language/instances.ts";
import { typings } from "../../language/typing.ts";
import type { PlainRule } from "../../terms/plain_rule.ts";
import { isVariable, mapAtoms, showTerm, type Term, variablesOf } from "../../terms/term.ts";
import { equalities, type Export } from "./exports.ts";

export function rustString(text: string): string {
  return `"${
    text.replace(/["\\]/g, "\\$&").replace(/[\p{C}\u2028\u2029]/gu, (char) =>
      `\\u{${char.codePointAt(0)!.toString(16)}}`)
  }"`;
}

interface Row {
  name: string;
  lhs: Term;
  rhs: Term;
  equal: [Term, Term][];
  sorts: [variable: string, sort: string][];
}

/** egg knows no sorts: a variable that the left side alone would let have more needs a guard. */
function rowsOf(out: Export, rule: PlainRule): Row[] {
  const { domain } = out.rules;
  const instances = instancesOf(domain, rule);
  const bare = (term: Term) =>
    mapAtoms(term, (atom) => isVariable(atom) ? domain.leaf(atom).name : atom);
  const rows = instances.map((instance): Row => ({
    name: out.nameOf(rule),
    lhs: bare(instance.lhs),
    rhs: bare(instance.rhs),
    equal: equalities("egg", out, rule, instance).map((
      [conjunct, constant],
    ) => [bare(conjunct), constant]),
    sorts: instance.variables.map((
      variable,
      i,
    ) => [domain.leaf(variable).name, instance.takes[i].name]),
  }));
  const alike = Map.groupBy(rows, ({ lhs, rhs, equal }) => showTerm([lhs, rhs, ...equal]));
  return [...alike.values()].flatMap((group) => {
    const possible = typings(domain, [group[0].lhs]).map(([lhs]) => variablesOf(lhs));
    if (possible.length === group.length) return [{ ...group[0], sorts: [] }];
    const varies = (i: number) => possible.some((variables) => variables[i] !== possible[0][i]);
    return group.map((row) => ({ ...row, sorts: row.sorts.filter((_, i) => varies(i)) }));
  }).map((row, i) => i === 0 ? row : { ...row, name: `${row.name}/${i + 1}` });
}

/** Each direction is a rule of its own. */
export function toEgg(out: Export): string {
  const rows = [...out.rules].flatMap((rule) => rowsOf(out, rule));
  const [conditional, sorted] = [
    rows.some(({ equal }) => equal.length > 0),
    rows.some(({ sorts }) => sorts.length > 0),
  ];
  const guarded = conditional || sorted;
  const pattern = (term: Term) => rustString(showTerm(out.spell(term)));
  const pairs = (list: [Term, Term][], show: (term: Term) => string) =>
    `&[${list.map((pair) => `(${pair.map(show).join(", ")})`).join(", ")}]`;
  const lines = rows.map(({ name, lhs, rhs, equal, sorts }) => {
    const guards = guarded
      ? [pairs(equal, pattern), pairs(sorts, (text) => rustString(text as string))]
      : [];
    return `    (${[rustString(name), pattern(lhs), pattern(rhs), ...guards].join(", ")}),\n`;
  });
  return `${guarded ? GUARDED_HEAD : PLAIN_HEAD}
#[rustfmt::skip]
const RULES: &[Row] = &[
${lines.join("")}];

${sorted ? "/// `sort_of` names the sort of an e-class.\n" : ""}pub fn rules<L, N>(${
    sorted ? "sort_of: fn(&EGraph<L, N>, Id) -> &'static str" : ""
  }) -> Vec<Rewrite<L, N>>
where
    L: Language + FromOp + Send + Sync + 'static,
    N: Analysis<L> + 'static,
{
    let pattern = |text: &str| text.parse::<Pattern<L>>().expect(text);
    let mut rules = Vec::new();
${guarded ? guardedLoop(sorted) : PLAIN_LOOP}
    rules
}
`;
}

const PLAIN_HEAD = `use egg::{Analysis, FromOp, Language, Pattern, Rewrite};

/// A name, a left side and a right side.
type Row = (&'static str, &'static str, &'static str);
`;

const GUARDED_HEAD = `use egg::*;

type Pairs = &'static [(&'static str, &'static str)];
/// A name, a left side, a right side, patterns that must be equal, and the sorts of variables.
type Row = (&'static str, &'static str, &'static str, Pairs, Pairs);
`;

const PLAIN_LOOP = `    for &(name, lhs, rhs) in RULES {
        rules.push(Rewrite::new(name, pattern(lhs), pattern(rhs)).unwrap());
    }`;

const guardedLoop = (sorted: boolean) =>
  `    for &(name, lhs, rhs, equal, ${sorted ? "sorts" : "_"}) in RULES {
        let tests: Vec<ConditionEqual<L>> = equal
            .iter()
            .map(|&(a, b)| ConditionEqual::new(pattern(a), pattern(b)))
            .collect();
${
    sorted
      ? "        let sorts: Vec<(Var, &'static str)> = sorts.iter().map(|&(v, s)| (v.parse().unwrap(), s)).collect();\n"
      : ""
  }        let condition = move |egraph: &mut EGraph<L, N>, id: Id, subst: &Subst| {
            ${
    sorted ? "sorts.iter().all(|&(v, s)| sort_of(egraph, subst[v]) == s)\n                && " : ""
  }tests.iter().all(|test| test.check(egraph, id, subst))
        };
        let applier = ConditionalApplier { condition, applier: pattern(rhs) };
        rules.push(Rewrite::new(name, pattern(lhs), applier).unwrap());
    }`;
