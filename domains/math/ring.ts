/** The laws of a commutative ring, which the domains over the reals take as known. */

/** The laws that add few terms to an e-graph. Associativity and distributivity are left out. */
export const RING_WITHOUT_GROWTH: readonly string[] = [
  "(+ ?a ?b) ==> (+ ?b ?a)",
  "(* ?a ?b) ==> (* ?b ?a)",
  "(+ ?a (~ ?b)) ==> (- ?a ?b)",
  "(- ?a (~ ?b)) ==> (+ ?a ?b)",
  "(~ (- ?a ?b)) <=> (- ?b ?a)",
  "(~ (+ ?a ?b)) <=> (- (~ ?a) ?b)",
  "(* ?a (~ ?b)) <=> (~ (* ?a ?b))",
  "(~ (~ ?a)) ==> ?a",
  "(+ ?a 0) ==> ?a",
  "(- ?a 0) ==> ?a",
  "(- 0 ?a) ==> (~ ?a)",
  "(- ?a ?a) ==> 0",
  "(* ?a 0) ==> 0",
  "(* ?a 1) ==> ?a",
  "(* ?a -1) ==> (~ ?a)",
  "(+ ?a ?a) <=> (* 2 ?a)",
];

export const RING: readonly string[] = [
  ...RING_WITHOUT_GROWTH,
  "(+ ?a (+ ?b ?c)) <=> (+ (+ ?a ?b) ?c)",
  "(* ?a (* ?b ?c)) <=> (* (* ?a ?b) ?c)",
  "(* ?a (+ ?b ?c)) <=> (+ (* ?a ?b) (* ?a ?c))",
  "(* ?a (- ?b ?c)) <=> (- (* ?a ?b) (* ?a ?c))",
  "(+ ?a (- ?b ?c)) <=> (- (+ ?a ?b) ?c)",
  "(- ?a (- ?b ?c)) <=> (+ ?a (- ?c ?b))",
  "(- ?a (+ ?b ?c)) <=> (- (- ?a ?b) ?c)",
];
