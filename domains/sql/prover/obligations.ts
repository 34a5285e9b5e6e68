/**
 * Proves rules of `sql` for all tables. `regions.ts` shows that the right side reads only columns that
 * are there. `formulas.ts` says how often each row comes out of each side, and Z3 shows those equal.
 *
 * For `(filter ?p (filter ?p ?r)) ==> (filter ?p ?r)`, that is `[p(x)]·[p(x)]·r(x) = [p(x)]·r(x)`.
 */

import type { SortedRule, SortedTerm } from "../../../engine/mod.ts";
import { KINDS } from "../plans.ts";
import {
  all,
  type Counted,
  equal,
  Formulas,
  placesAmong,
  rowOf,
  type SymbolicRow,
} from "./formulas.ts";
import { Regions, Unprovable, within } from "./regions.ts";

const MOST_KINDS = 3;
/** Formulas repeat their parts, and grow by a factor with each level of a term. */
const MOST_PLANS = 24;

export function obligations({ lhs, rhs, condition, agreement }: SortedRule): string[] | string {
  const parts = condition ? [lhs, rhs, condition] : [lhs, rhs];
  const kinds = [
    ...new Set(
      parts.flatMap(within).filter(({ isVariable, sort }) => isVariable && sort === "Kind").map((
        { name },
      ) => name),
    ),
  ];
  if (
    kinds.length > MOST_KINDS ||
    parts.flatMap(within).filter(({ sort }) => sort === "Plan").length > MOST_PLANS
  ) return "it is too large to prove";
  const cases = kinds.reduce(
    (some, variable) =>
      some.flatMap((terms) =>
        KINDS.map((name) =>
          terms.map((term) =>
            replaced(
              term,
              (part) => part.name === variable ? { ...part, name, isVariable: false } : part,
            )
          )
        )
      ),
    [parts],
  );
  try {
    return cases.flatMap((
      [left, right, test],
    ) => [
      ...forOneCase(left, right, test),
      ...agreement === "everywhere" ? forOneCase(right, left, test) : [],
    ]);
  } catch (error) {
    if (error instanceof Unprovable) return error.message;
    throw error;
  }
}

/** From the leaves up. */
function replaced(term: SortedTerm, change: (part: SortedTerm) => SortedTerm): SortedTerm {
  return change({ ...term, args: term.args.map((arg) => replaced(arg, change)) });
}

const isCall = (term: SortedTerm, ...names: string[]) =>
  term.args.length > 0 && names.includes(term.name);
const conjunctsOf = (term?: SortedTerm): SortedTerm[] =>
  !term ? [] : isCall(term, "and") ? term.args.flatMap(conjunctsOf) : [term];

/** Without the cuts that take all or nothing, and with projections outside the others. Each step keeps the meaning. */
function withPlainCuts(term: SortedTerm): SortedTerm {
  const [count, plan] = term.args;
  if (!isCall(term, "limit", "offset")) return term;
  if (count.name === "null" || (count.name === "0" && term.name === "offset")) return plan;
  if (count.name === "0") return { ...term, name: "empty", args: [plan] };
  return isCall(plan, "project")
    ? { ...plan, args: [plan.args[0], withPlainCuts({ ...term, args: [count, plan.args[1]] })] }
    : term;
}

function forOneCase(left: SortedTerm, right: SortedTerm, condition?: SortedTerm): string[] {
  const [lhs, rhs] = [left, right].map((side) => replaced(side, withPlainCuts));
  const conjuncts = conjunctsOf(condition);
  const regions = new Regions([left, right, ...conjuncts]);
  for (const need of [left, ...conjuncts].flatMap((term) => regions.needs(term))) {
    regions.assume(need);
  }
  for (
    const { name, args: [e, x] } of conjuncts.filter((term) => isCall(term, "within", "apart"))
  ) {
    regions.assume([e, name === "within" ? regions.of(x) : ~regions.of(x)]);
  }
  const formulas = new Formulas(regions);
  const everywhere = (test: (row: SymbolicRow) => string) =>
    formulas.quantified(
      "forall",
      regions.list(-1n),
      (values) => test(rowOf(regions.list(-1n), values)),
    );
  const premises = conjuncts.map((term) => everywhere((row) => formulas.holds(term, row)));
  const hasValue = regions.needs(right).every((need) => regions.meets(need));
  // The condition may still rule this case out, as one on the kind of a join does.
  if (!hasValue || (lhs.sort === "Plan" && !sameColumns(regions, lhs, rhs))) {
    return [formulas.script(premises, "false")];
  }

  const cutsIn = (term: SortedTerm) =>
    within(term).filter((part) => isCall(part, "limit", "offset"));
  const isCount = ({ args: [count] }: SortedTerm) =>
    everywhere((row) =>
      `(let ((n ${formulas.expression(count, row)})) (or (= n null) (>= (int n) 0)))`
    );
  premises.push(...cutsIn(left).map(isCount));
  let conclusion: string;
  if (lhs.sort === "Plan") conclusion = refinement(formulas, ...withoutCommonCuts(lhs, rhs));
  else if (lhs.sort !== "Num" && lhs.sort !== "Truth") {
    conclusion = String(lhs.sort === "Cols" && sameColumns(regions, lhs, rhs));
  } else {
    const read = regions.readers(lhs).map(({ name }) => name);
    const readsNoMore = regions.readers(rhs).every((variable) =>
      read.includes(variable.name) || regions.meets([variable, 0n])
    );
    conclusion = readsNoMore
      ? everywhere((row) => `(= ${formulas.expression(lhs, row)} ${formulas.expression(rhs, row)})`)
      : "false";
  }
  return [formulas.script(premises, all(...cutsIn(right).map(isCount), conclusion))];
}

function sameColumns(regions: Regions, a: SortedTerm, b: SortedTerm): boolean {
  return regions.meets([regions.of(a), regions.of(b)]) &&
    regions.meets([regions.of(b), regions.of(a)]);
}

/** Where both sides end in the same cut, it is enough that what they cut refines. */
function withoutCommonCuts(lhs: SortedTerm, rhs: SortedTerm): [SortedTerm, SortedTerm] {
  const hasCut = (term: SortedTerm) => within(term).some((part) => isCall(part, "limit", "offset"));
  const same = (a: SortedTerm, b: SortedTerm) => JSON.stringify(a) === JSON.stringify(b);
  if (same(lhs, rhs) && hasCut(lhs)) {
    return [0, 1].map(() =>
      within(lhs).findLast(({ isVariable, sort }) => isVariable && sort === "Plan")!
    ) as [SortedTerm, SortedTerm];
  }
  const isCommon = isCall(lhs, "limit", "offset", "project") && lhs.name === rhs.name &&
    same(lhs.args[0], rhs.args[0]) && hasCut(lhs);
  return isCommon ? withoutCommonCuts(lhs.args[1], rhs.args[1]) : [lhs, rhs];
}

/**
 * That each list of the right side is one of the left. Hidden regions that both sides have are compared
 * value by value. Those that only one has must have a single value that counts, as where a key decides it.
 */
function refinement(formulas: Formulas, lhs: SortedTerm, rhs: SortedTerm): string {
  if (!sameColumns(formulas.regions, lhs, rhs)) return "false";
  const [l, r] = [lhs, rhs].map((side) => formulas.plan(side));
  const shared = l.hidden.filter((_, i) => placesAmong(l.hidden, r.hidden)[i] >= 0);
  return formulas.quantified("forall", [...l.regions, ...shared], (values) => {
    const [row, common] = [rowOf(l.regions, values), values.slice(l.regions.length)];
    /** A quantifier over the values of a side's own hidden regions. */
    const over = (
      quantifier: "forall" | "exists",
      plan: Counted,
      body: (hidden: string[]) => string,
    ) => {
      const places = placesAmong(plan.hidden, shared);
      return formulas.quantified(quantifier, plan.hidden.filter((_, i) => places[i] < 0), (own) => {
        const rest = [...own];
        return body(places.map((place) => place < 0 ? rest.shift()! : common[place]));
      });
    };
    const isThere = (plan: Counted) => over("exists", plan, (hidden) => plan.has(row, hidden));
    const isSingle = (plan: Counted) =>
      over(
        "forall",
        plan,
        (x) =>
          over("forall", plan, (y) =>
            `(=> ${all(plan.has(row, x), plan.has(row, y))} ${equal(x, y)})`),
      );
    const hasOwn = l.hidden.length + r.hidden.length > 2 * shared.length;
    const sameOrder = (x: string[], y: string[]) =>
      typeof l.order === "function" && typeof r.order === "function"
        ? `(= ${l.order(row, x)} ${r.order(row, y)})`
        : String(l.order === undefined || (l.order === r.order && !hasOwn));
    const agree = over(
      "forall",
      l,
      (x) =>
        over(
          "forall",
          r,
          (y) =>
            `(=> ${all(l.has(row, x), r.has(row, y))} ${
              all(`(= ${l.count(row, x)} ${r.count(row, y)})`, sameOrder(x, y))
            })`,
        ),
    );
    return all(`(= ${isThere(l)} ${isThere(r)})`, isSingle(l), isSingle(r), agree);
  });
}
