/** WebAssembly has too many operators to explore at once, so each sort has its turn, and then the conversions between them. */

import { type Recipe, showTerm } from "../../engine/mod.ts";

/** Each part has the sorts of its constants, a pattern for the names of its operators, and a budget. */
const PARTS: [string, RegExp, number][] = [
  ["i32", /^i32\.(?!trunc|wrap)|^select/, 260],
  ["i64", /^i64\.(?!trunc|extend_)/, 220],
  ["f32", /^f32\.[a-z]+$/, 170],
  ["f64", /^f64\.[a-z]+$/, 170],
  ["i32 i64", /^i..\.(wrap|extend|add|sub|mul|and|or|xor|shl|shr|eq|ne|l[te]_)/, 220],
  ["f32 f64", /^f..\.(promote|demote|neg|abs|ceil|floor|trunc|nearest|min|max|eq|l[te])/, 100],
  ["f32 f64", /convert|trunc|extend_|^f..\.(promote|demote|neg|abs|ceil|floor|nearest)/, 160],
];

export const full: Recipe = async (run) => {
  const { operators, spec } = run.domain;
  for (const [sorts, pattern, budget] of PARTS) {
    await run.explore({
      ops: operators.map(({ name }) => name).filter((name) => pattern.test(name)).join(" "),
      consts: spec.constants!.filter((atom) => sorts.includes(atom.slice(0, 3))).map(showTerm).join(
        " ",
      ),
      budget,
      literals: false,
    });
  }
};
