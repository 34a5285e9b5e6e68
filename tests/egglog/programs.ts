/** Small random egglog programs, one command to a line. Most of their claims are true, and some not. */

import * as fc from "fast-check";

export const CONSTRUCTORS = ["Num", "Var", "Neg", "Add", "Sub", "Mul", "Max"];

export const NAMES = `Neg(?x) = (- 0 ?x)
  Less(?a, ?b) = (< ?a ?b)
  positive(?x) = (> ?x 0)
  below(?a, ?b) = (< ?a ?b)
  least(?x, ?n) = (<= ?n ?x)
  twice(?x) = (* 2 ?x)
  seen = true
  size = true`;

const DECLARATIONS = [
  "(datatype* (E (Num i64) (Var String) (Neg E) (Add E E) (Sub E E :cost 2)) (B (Less E E)))",
  "(constructor Mul (E E) E :cost 3)",
  "(constructor Max (E E) E)",
  "(relation positive (E))",
  "(relation below (E E))",
  "(relation seen (E))",
  "(relation unnamed (E))",
  "(function size (E) i64 :merge (max old new))",
  "(function twice (E) E :merge old)",
  "(function cache (E) E :merge new)",
  "(ruleset extra)",
  "(let $zero (Num 0))",
];

/** Files that a program may name, in the directory that stands for `DIRECTORY`. */
export const FILES = {
  "more.egg": "(rewrite (Sub a b) (Sub b a))\n",
  "rows.csv": "-2\n",
};

const one = (...choices) => fc.constantFrom(...choices);
const mostly = (usual, rare) =>
  fc.oneof({ arbitrary: usual, weight: 3 }, { arbitrary: rare, weight: 1 });
/** A template whose holes are drawn. */
const text = (pieces, ...holes) =>
  fc.tuple(...holes).map((drawn) => String.raw({ raw: pieces }, ...drawn));

/** Left side, right side, and the facts that make the two equal. */
const LAWS = [
  ["(Add a b)", "(Add b a)"],
  ["(Mul a b)", "(Mul b a)"],
  ["(Sub a b)", "(Add a (Neg b))"],
  ["(Sub a b)", "$zero", "(= a b)"],
  ["(Max a b)", "b", "(below a b)"],
  ["(Max a (Neg b))", "a", "(positive a) (positive b)"],
  ["(Add a b)", "t", "(= a b) (= t (twice a))"],
  ["(Add (Num j) (Num k))", "(Num (+ j k))"],
  ["(Max (Num j) (Num k))", "(Num j)", "(>= j k)"],
  ["(Max (Num j) (Num k))", "(Num k)", "(guard (=> (bool->= j k) (bool-= j k)))"],
  ["(Max a (Num k))", "a", "(= n (least a)) (<= k n)"],
];
const otherSide = one("a", "b", "(Sub b a)", "(Mul a b)", "(Num 1)", "(Neg a)", "(Num (- j k))");
const otherFact = one(
  ...["", "(Less a b)", "(below b a)", "(seen a)", "(unnamed a)", "(positive b)", "(!= a b)"],
  ...["(= b (cache a))", "(= 1 (size a))", "(bool-< k j)", "(Max b a)", "(= (Less a b) _)"],
);
const law = one(...LAWS).chain(([lhs, rhs, facts = ""]) =>
  fc.tuple(one(lhs), mostly(one(rhs), otherSide), mostly(one(facts), otherFact))
);

const sideAction = one(
  ...["", "", "", "", "(seen e)", "(unnamed e)", "(set (size e) 1)", "(Less e $zero)", "(Neg e)"],
  ...["(positive e)", "(set (cache e) e)", "(set (Neg e) e)", "(set (twice e) e)"],
  "(let spare (Max e e)) (set (Mul e e) spare)",
);
const rule = fc.tuple(law, sideAction).chain(([[lhs, rhs, facts], side]) => {
  const matched = `((= e ${lhs}) ${facts})`;
  return one(
    `(rewrite ${lhs} ${rhs} :when (${facts}))`,
    `(rewrite ${lhs} ${rhs} :ruleset extra :when (${facts}) :subsume)`,
    `(birewrite ${lhs} ${rhs} :when (${facts}))`,
    `(with-ruleset extra (rewrite ${lhs} ${rhs} :when (${facts})))`,
    `(rule ${matched} ((union e ${rhs}) ${side}))`,
    `(rule ${matched} (${side} (let r ${rhs}) (union r e)) :ruleset extra)`,
    `(rule (${facts} ${lhs}) ((union ${lhs} ${rhs})))`,
    `(rule ${matched} ((set ${lhs} ${rhs}) ${side}))`,
    `(rule ${matched} ((union e e) (set ${rhs} e)))`,
    `(for ${matched} ((union e ${rhs})))`,
  );
});

const analysis = fc.oneof(
  text`(rule ((= e (Num k)) (> k ${mostly(one(0), one(-3))})) ((positive e)))`,
  text`(rule ((positive a) (positive b) (= e (${one("Add", "Mul", "Sub")} a b))) ((positive e)))`,
  text`(rule ((${one("<", "<", "!=")} j k) (= a (Num j)) (= b (Num k))) ((below a b)))`,
  text`(rule ((= e (Num k))) ((set (least e) ${mostly(one("k", "(- k 1)"), one("(+ k 2)"))})))`,
  text`(rule ((= e (Max a b)) (= n (least ${one("a", "b")}))) ((set (least e) n)))`,
  text`(rule ((= e (Add a b))) ((set (twice a) ${mostly(one("(Add a a)"), one("e"))})))`,
  one("(rule ((Max a b)) ((Less a b) (Less b a) (seen a) (set (size a) 1)))"),
  one("(rule ((Max a b)) ((unnamed a) (set (cache a) b)))"),
  one("(rule ((= e (Mul a b))) ((delete (Mul a b))))"),
);

const leaf = one("(Num -2)", "(Num 1)", "(Num 3)", "$zero", '(Var "x")', '(Var "y")');
const pair = (operand) => text`(${one("Add", "Sub", "Mul", "Max")} ${operand} ${operand})`;
const term = fc.oneof(pair(leaf), pair(fc.oneof(leaf, pair(leaf), text`(Neg ${leaf})`)));

const oddity = fc.oneof(
  text`(union ${term} ${leaf})`,
  text`(set ${term} ${leaf})`,
  text`(fail (check (= ${term} ${leaf})))`,
  text`(positive ${leaf}) (below ${leaf} ${leaf})`,
  text`(set (least ${leaf}) 2)`,
  text`(set (twice ${leaf}) ${leaf})`,
  text`(push) (let b ${leaf}) (pop)`,
  one("(let b (Num 0)) (rewrite (Add a b) a)", "(rewrite (Sub a a\u200b) $zero)"),
  one('(include "DIRECTORY/more.egg")', '(input Num "DIRECTORY/rows.csv")'),
  text`; was:${one("\u2028", "\x85", "\r")}(let a (Num 0)) (let b (Num 0))`,
);

/** Terms on which each law has something to match. */
const SEEDS = [
  "(Max (Num 3) (Num 1)) (Max (Num -2) (Num 3)) (Max (Num 1) (Num 3)) (Add (Num 3) (Num 3))",
  '(Max (Num -2) (Neg (Num -2))) (Sub (Var "x") (Var "y")) (Mul (Var "x") (Num 3))',
  '(Add (Num 1) (Var "y")) (Max (Num 3) (Neg (Num 1))) (Sub (Var "x") (Var "x"))',
];

/** True rules that rest on an analysis, so that a false row or a false merge of rows shows. */
const USERS = [
  "(rule ((= e (Num k))) ((set (least e) k) (set (least e) (- k 1))))",
  "(rule ((= e (Max a (Num k))) (>= n k) (= n (least a))) ((union e a)))",
  "(rule ((below a b) (= e (Max a b))) ((union e b)))",
];

/** Each is a list of lines. */
export const programs = fc.tuple(
  mostly(one("(max old new)", "old", "(- (min old new) 1)"), one("(+ old (+ new 9))")),
  fc.array(fc.oneof(rule, rule, rule, analysis, analysis, oddity), { minLength: 6, maxLength: 10 }),
  fc.array(term, { minLength: 3, maxLength: 5 }),
).map(([merge, commands, terms]) => [
  ...DECLARATIONS,
  `(function least (E) i64 :merge ${merge})`,
  ...SEEDS,
  ...USERS,
  ...terms,
  ...new Set(commands),
  "(run-schedule (repeat 3 (run) extra))",
]);
