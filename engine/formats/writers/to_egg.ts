/** Rules for egg: a table of strings, which compiles far faster than a macro call for each. */

import { type Expr, isLeaf } from "../../language/expr.ts";
import { instancesOf } from "../../language/instances.ts";
import type { NamedOperator } from "../../language/operator.ts";
import type { Rule } from "../../language/terms/rule.ts";
import {
  mapAtoms,
  showTerm,
  type Term,
  TYPED_LITERAL,
  variablesOf,
} from "../../language/terms/term.ts";
import { conjunctsOf } from "../../language/truth.ts";
import { typings } from "../../language/typing.ts";
import { GUARDING_LOOP, guardsModule, type GuardTables } from "./egg_guards.ts";
import { literalRulesModule, LITERALS_LOOP } from "./egg_literal_rules.ts";
import { exportedMarks, exportGuards } from "./export_guards.ts";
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
  consts: readonly string[];
  /** Patterns that must be in the e-graph, each with its mark, or with "" for none. */
  guards: [mark: string, pattern: Term][];
}

/**
 * The rows of a rule. egg knows no sorts, so if `(== ?a ?b)` is rewritten for integers only, its
 * row tests the sorts of `?a` and `?b`.
 */
function rowsOf(out: Export, rule: Rule): Row[] {
  const { domain } = out.rules;
  const instances = instancesOf(domain, rule);
  const bare = (term: Expr): Term =>
    isLeaf(term)
      ? (term.kind === "variable" ? term.name : term.label)
      : [term.operator.name, ...term.args.map(bare)];
  const refusal = (reason: string) => out.refusal(rule, reason);
  const rows = instances.map((instance): Row => ({
    name: out.nameOf(rule),
    lhs: bare(instance.lhs),
    rhs: bare(instance.rhs),
    equal: equalities(domain, conjunctsOf(domain, instance.condition), refusal)
      .map(([conjunct, constant]) => [bare(conjunct), constant.label]),
    sorts: instance.variables.map(({ name, sort }) => [name, sort.name]),
    consts: rule.consts,
    guards: exportGuards(domain, instance).map(({ mark, term }) => [mark?.name ?? "", bare(term)]),
  }));
  const alike = Map.groupBy(rows, ({ lhs, rhs, equal }) => showTerm([lhs, rhs, ...equal]));
  return [...alike.values()].flatMap((group) => {
    const possible = typings(domain, [group[0].lhs]).map(([lhs]) => variablesOf(lhs));
    if (possible.length === group.length) {
      return [{ ...group[0], sorts: [], guards: group.flatMap(({ guards }) => guards) }];
    }
    const varies = (i: number) => possible.some((variables) => variables[i] !== possible[0][i]);
    return group.map((row) => ({ ...row, sorts: row.sorts.filter((_, i) => varies(i)) }));
  }).map((row, i) => i === 0 ? row : { ...row, name: `${row.name}/${i + 1}` });
}

/** Each direction is a rule of its own. */
export function toEgg(out: Export): string {
  const pattern = (term: Term) => rustString(eggText(out.names.spell(term)));
  const pairs = (list: [Term, Term][], show: (term: Term) => string) =>
    `&[${list.map((pair) => `(${pair.map(show).join(", ")})`).join(", ")}]`;
  const line = ({ name, lhs, rhs, equal, sorts, consts }: Row, cells: number) => {
    const all = [
      rustString(name),
      pattern(lhs),
      pattern(rhs),
      pairs(equal, pattern),
      pairs(sorts, (text) => rustString(text as string)),
      `&[${consts.map(rustString).join(", ")}]`,
    ];
    return `    (${all.slice(0, cells).join(", ")}),\n`;
  };
  // A table cannot call the user's guards, so the rules that have some stay calls of egg's macro.
  const placeOf = (rule: Rule) =>
    out.guardsOf(rule).length > 0 ? "own" : rule.consts.length > 0 ? "literal" : "plain";
  const { plain = [], literal = [], own = [] } = Object.groupBy(out.rules, placeOf);
  const [rows, literalRows] = [plain, literal].map((rules) =>
    rules.flatMap((rule) => rowsOf(out, rule))
  );
  const sorted = rows.some(({ sorts }) => sorts.length > 0);
  const guarded = sorted || rows.some(({ equal }) => equal.length > 0);
  const lines = rows.map((row) => line(row, guarded ? 5 : 3));
  const ownRows = own.map((rule) => rowsOf(out, rule));
  const guards = [
    ...rows,
    ...literalRows,
    ...ownRows.flatMap((all) => all.map((row) => ({ ...row, name: all[0].name }))),
  ]
    .flatMap(({ name, guards }) => guards.map(([mark, term]) => ({ name, mark, term })));
  const usesMarks = guards.some(({ mark }) => mark !== "");
  const marks = usesMarks ? "marks" : "guards::Marks::default()";
  const result = guards.length > 0 ? `${marks}.guard(rules)` : "rules";
  const marksParameter = usesMarks ? ["marks: &guards::Marks"] : [];
  const parameters = [
    ...sorted ? ["sort_of: fn(&EGraph<L, N>, Id) -> &'static str"] : [],
    ...marksParameter,
  ];
  const guardRows = guards.map(({ name, mark, term }) =>
    `(${rustString(name)}, (${rustString(mark)}, ${pattern(term)}))`
  );
  const calls = own.flatMap((rule, i) =>
    ownRows[i].slice(0, 1).map(({ name, lhs, rhs, equal }) => {
      const tests = equal.map((pair) =>
        `egg::ConditionEqual::parse(${pair.map(pattern).join(", ")})`
      );
      const guards = [...out.guardsOf(rule), ...tests].map((guard) => ` if ${guard}`).join("");
      return `            egg::rewrite!(${rustString(name)}; ${pattern(lhs)} => ${
        pattern(rhs)
      }${guards}),\n`;
    })
  );
  const extras = [
    ...literalRows.length > 0
      ? [literalRulesModule(literalRows.map((row) => line(row, 6)), marksParameter, result)]
      : [],
    ...calls.length > 0
      ? [guardedRulesMacro(calls, ownRows.flat().some((row) => row.guards.length > 0))]
      : [],
    ...guards.length > 0
      ? [guardsModule({ guards: [...new Set(guardRows)], ...flowTables(out) })]
      : [],
  ];
  return `${guarded ? GUARDED_HEAD : PLAIN_HEAD}
#[rustfmt::skip]
const RULES: &[Row] = &[
${lines.join("")}];

${sorted ? "/// `sort_of` names the sort of an e-class.\n" : ""}${
    usesMarks ? MARKS_USAGE : ""
  }pub fn rules<L, N>(${parameters.join(", ")}) -> Vec<Rewrite<L, N>>
where
    L: Language + FromOp + Send + Sync + 'static,
    N: Analysis<L> + 'static,
{
    let pattern = |text: &str| text.parse::<Pattern<L>>().expect(text);
    let mut rules = Vec::new();
${guarded ? guardedLoop(sorted) : PLAIN_LOOP}
    ${result}
}
${extras.join("")}`;
}

const MARKS_USAGE = `/// Some rules wait for \`marks\`. Keep those up to date, with a clone of them:
/// \`runner.with_hook(move |runner| Ok(marks.update(&runner.egraph, &runner.roots)))\`.
`;

/** How each mark flows. egg knows an operator only by name and arity, so a flow must hold of all its overloads. */
function flowTables({ rules: { domain }, names }: Export): Omit<GuardTables, "guards"> {
  const tables = { up: [] as string[], down: [] as string[], unmarked: [] as string[] };
  const nameOf = ({ name, arity }: NamedOperator) => rustString(names.spellOperator(name, arity));
  const groups = Map.groupBy(domain.operators, (one) => `${nameOf(one)}, ${one.arity}`);
  for (const mark of exportedMarks(domain)) {
    for (const [key, overloads] of groups) {
      const [first] = overloads;
      const places = [...first.takes.keys()];
      const row = (some: number[]) => `(${rustString(mark.name)}, ${key}, &[${some.join(", ")}])`;
      const ups = overloads.map((operator) => mark.up(operator));
      if (!ups.includes(undefined)) {
        tables.up.push(row(places.filter((place) => ups.some((up) => up!.includes(place)))));
      } else if (first.arity === 0) {
        tables.unmarked.push(`(${rustString(mark.name)}, ${nameOf(first)})`);
      }
      const down = places.filter((place) =>
        overloads.every((one) => mark.down(one).includes(place))
      );
      if (down.length > 0) tables.down.push(row(down));
    }
  }
  return tables;
}

/** egg reads a list as an application, so a literal such as `(i32.const 1)` is one word there. */
function eggText(term: Term): string {
  return showTerm(mapAtoms(term, (atom) => atom.replace(TYPED_LITERAL, "$1.const:$2")));
}

const guardedRulesMacro = (calls: string[], takesMarks: boolean) => `
/// The rules that have guards of your own. Call this where those are in scope.
#[macro_export]
macro_rules! guarded_rules {
    (${takesMarks ? "$marks:expr" : ""}) => {
        ${takesMarks ? "$marks.guard(" : ""}vec![
${calls.join("")}        ]${takesMarks ? ")" : ""}
    };
}
`;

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

/** Each loop of an export, by the name of the table that it goes through. The reader knows our tables by these. */
export const LOOPS: Record<string, string[]> = {
  RULES: [PLAIN_LOOP, guardedLoop(false), guardedLoop(true), LITERALS_LOOP],
  GUARDS: [GUARDING_LOOP],
};
