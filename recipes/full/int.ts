/** Integers: `explore`, and then rules under conditions on order, signs and divisibility. */

import { type Recipe, type Rule, subterms, type Term, Workload } from "../../engine/mod.ts";
import { template } from "./shared.ts";

const V = "a:Int b:Int c:Int";
const [CMP, PICK, ADD, SCALE] = ["< <= ==", "min max", "+ -", "* /"];

/** Each operator of `OP` on a term of `L` and one of `R`, in both orders. */
const over = (OP: string, L: Workload | string, R = L) =>
  template("(OP L R) (OP R L)", { OP, L, R });
const LEAVES = Workload.of(V, "0 true false");

const SIGNS = template("(< 0 V) (<= 0 V) (< V 0) (<= V 0) (!= V 0)", { V });
const ORDER = template("(< V V) (<= V V) (!= V V)", { V });
const POSITIVE = template("(< 0 V)", { V });
const MULTIPLES = template("(== (% V V) 0)", { V });

const [tests, picks, sums] = [over(CMP, V), over(PICK, V), over(ADD, V)];
const [products, quotients, remainders] = [over("*", V), over("/", V), over("%", V)];
const scaled = products.union(quotients);
const rounded = template("(* (/ V V) V)", { V });

/** Each stage has terms, predicates, whether those are also taken in pairs, and a budget. */
const STAGES: [string, Workload, Workload, boolean, number][] = [
  [
    "one operation",
    tests.union(picks, over("!=", V), template("(abs V) (- V) (/ V V) 1", { V })),
    ORDER.union(SIGNS),
    false,
    20,
  ],

  [
    "offsets",
    over(`${PICK} ${CMP}`, V, sums).union(
      sums,
      tests,
      over(CMP, "0", V),
      over(CMP, picks, over("+", V)),
    ),
    SIGNS,
    false,
    40,
  ],
  ["bounds", over(`${CMP} ${PICK}`, V, picks).union(tests, picks), ORDER, false, 50],
  [
    "intervals",
    over("&& ||", tests.union(over("!=", V))).union(tests, over("!=", V)),
    ORDER,
    false,
    36,
  ],
  [
    "scaling",
    over(`${PICK} ${CMP}`, scaled, scaled.union(V)).union(
      over(SCALE, picks, V),
      over(CMP, V, over(ADD, products, V)),
      tests,
      picks,
    ),
    SIGNS,
    false,
    70,
  ],
  [
    "division",
    over("/ %", over(ADD, products.union(V), V).union(products), V).union(
      over(ADD, quotients.union(remainders, V), V.concat(" 1")),
      over(ADD, rounded, remainders.union(V)),
      over(`${CMP} ${PICK}`, rounded.union(remainders), V),
      over(CMP, quotients, "0"),
      rounded,
      tests,
    ),
    SIGNS,
    false,
    60,
  ],
  [
    "multiples",
    over("/ %", sums.union(products, V), V).union(
      over("+ - *", quotients, quotients.union(V)),
      over("/", V, quotients),
      remainders,
    ),
    MULTIPLES.union(POSITIVE),
    true,
    30,
  ],
  [
    "differences of bounds",
    over("-", picks, picks.union(V)).union(over(PICK, over("-", V), V.concat(" 0")), sums),
    ORDER,
    false,
    20,
  ],

  [
    "bounds of quotients",
    over(`${CMP} ${PICK}`, quotients, quotients).union(
      over(`${CMP} ${PICK}`, remainders, V),
      quotients,
    ),
    POSITIVE.union(template("(< V V) (<= V V)", { V })),
    true,
    30,
  ],
];

/** A rule about a part such as (* ?a ?a), or with one variable three times on a side, seldom applies. */
function isGeneral({ lhs, rhs, variables }: Rule): boolean {
  const isDoubled = (term: Term) => typeof term !== "string" && term !== lhs && term[1] === term[2];
  const uses = (side: Term) =>
    Math.max(...variables.map((v) => subterms(side).filter((part) => part === v).length));
  return [lhs, rhs].every((side) => !subterms(side).some(isDoubled) && uses(side) < 3);
}

export const full: Recipe = async (run) => {
  await run.explore({ budget: 600 });
  for (const [name, terms, predicates, pairs, budget] of STAGES) {
    await run.inferConditional(name, LEAVES.union(terms), predicates, {
      pairs,
      budget,
      keep: isGeneral,
      minimizeLimits: { iterations: terms.force().length < 100 ? 0 : 1 },
    });
  }
};
