/** WebAssembly has too many operators to explore at once, so each sort has its turn, and then the conversions between them. */

import { type ExploreOptions, type Recipe, showTerm } from "../../engine/mod.ts";

/**
 * Each part is one `explore`: a pattern for its operators, one for its constants, and its options.
 */
const PARTS: [ops: RegExp, consts: RegExp, ExploreOptions][] = [
  [/^i32\.(?!trunc|wrap)|^select/, /^i32/, { budget: 260 }],
  [/^i64\.(?!trunc|extend_)/, /^i64/, { budget: 130 }],
  // Z3 is slow on floats, and proves few rules about their literals. So all small rules are found
  // first, and rules about literals are not sought.
  ...["f32", "f64"].flatMap((sort): typeof PARTS => [
    [RegExp(`^${sort}.(add|sub|mul|div|min|max|neg|abs)$`), RegExp(`^${sort}`), { atoms: 3 }],
    [RegExp(`^${sort}.(eq|lt|le|neg|abs)$`), RegExp(`^${sort}.const (0|inf)`), { atoms: 4 }],
    [RegExp(`^${sort}.[a-z]+$`), RegExp(`^${sort}`), { budget: 110, literals: false }],
  ]),
  // Programs chain conversions, as in `(i32.wrap_i64 (i64.extend_i32_u x))`. So every pair of them
  // is tried, and each together with common operators.
  [/^i..\.(wrap|extend|clz|ctz|popcnt|eqz)/, /^$/, { atoms: 3 }],
  [/^i..\.(wrap|extend_|add|sub|and|or|xor|eq$|ne|lt_)/, /^$/, { atoms: 5, vars: 2 }],
  [/^i64\.(extend_|and|shl|shr)|wrap/, /^i64/, { atoms: 4, vars: 1 }],
  [/convert_i32|convert_i64_s|extend_|i32.trunc_sat|^f..\.(promote|demote|abs|floor|trunc)/, /^$/, {
    atoms: 3,
  }],
];

/**
 * The width of an `i32`, and the mask of its bits. A shift or an `and` by these can do the work of
 * a conversion.
 */
const WIDTHS = ["32", "4294967295"].map((text) => `i64.const ${text}`);

export const full: Recipe = async (run) => {
  const { operators, spec } = run.domain;
  for (const [ops, consts, options] of PARTS) {
    const constants = [...spec.constants!, ...options.atoms ? WIDTHS : []];
    await run.explore({
      ops: operators.map(({ name }) => name).filter((name) => ops.test(name)).join(" "),
      consts: constants.filter((atom) => consts.test(atom)).map(showTerm).join(" "),
      ...options,
    });
  }
};
