import * as fc from "fast-check";
import { sql } from "../../mod.ts";

const of = (...atoms) => fc.constantFrom(...atoms);
const list = (name, ...args) => fc.tuple(of(...name.split(" ")), ...args);

const number = fc.oneof(
  { weight: 3, arbitrary: of("?a", "?b") },
  { weight: 1, arbitrary: list("+ - * / % coalesce nullif", of("?a", "?b"), of("?b", "1", "-2")) },
);
const truth = fc.oneof(
  { weight: 4, arbitrary: of("?p", "?q") },
  { weight: 1, arbitrary: list("and or", of("?p"), of("?q")) },
  { weight: 1, arbitrary: list("not", of("?p")) },
  { weight: 2, arbitrary: list("= < not-distinct", number, number) },
);

/** Plans of `sql`, as patterns. */
export function plans(depth, tables = ["?l", "?r", "?s"]) {
  if (depth === 0) return of(...tables);
  const below = fc.oneof(of(...tables), plans(depth - 1, tables));
  return fc.oneof(
    list("filter", truth, below),
    list("filter", list("in", number, number, of(...tables)), below),
    list("project", of("?k", "?j"), below),
    list("join", of("inner", "left", "right", "full", "semi", "anti"), truth, below, below),
    list("join", of("inner", "left"), truth, below, below),
    list("distinct", below),
    list("union-all except-all intersect-all", below, below),
    list("group", of("?k"), of("?f"), below),
    list("sort", number, below),
    list("limit offset", of("1", "2"), below),
  );
}

const isPlan = (term) =>
  typeof term === "string"
    ? /^\?[lrs]$/.test(term)
    : sql.operators.some(({ name, gives }) => name === term[0] && gives.name === "Plan");

/** The plans that one small change makes of a plan. Many are equal to it, and many nearly so. */
export function neighbours(plan) {
  if (typeof plan === "string") return [];
  const places = plan.flatMap((arg, i) => i > 0 && isPlan(arg) ? [i] : []);
  const lifted = places.flatMap((i) => {
    const inner = plan[i];
    return typeof inner === "string"
      ? []
      : inner.flatMap((arg, j) => j > 0 && isPlan(arg) ? [inner.with(j, plan.with(i, arg))] : []);
  });
  return [
    ...lifted,
    ...places.map((i) => plan[i]),
    ...places.length === 2 ? [[...plan.slice(0, -2), ...plan.slice(-2).reverse()]] : [],
    ...plan[0] === "join" ? [plan.with(1, plan[1] === "inner" ? "left" : "inner")] : [],
    ...places.flatMap((i) => neighbours(plan[i]).map((other) => plan.with(i, other))),
  ];
}
