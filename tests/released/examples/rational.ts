// The paper's walk-through ("Enumo by example"), line for line.
//
//     enumo synth --domain rational --recipe examples/rational.ts

import { rational, type Recipe, type Rule, subterms, Workload } from "enumo";

/** The terms that a rule divides by. */
function denominators({ lhs, rhs }: Rule): Workload {
  const quotients = subterms([lhs, rhs]).filter((term) => Array.isArray(term) && term[0] === "/");
  return Workload.from(quotients.map((quotient) => quotient[2]));
}

export const recipe: Recipe = async () => {
  const leaves = Workload.of("a b c -1 0 1");
  const grammar = Workload.of(
    "EXPR",
    "(- EXPR)",
    "(abs EXPR)",
    "(+ EXPR EXPR)",
    "(- EXPR EXPR)",
    "(* EXPR EXPR)",
    "(/ EXPR EXPR)",
  );
  const rationalsDepth1 = grammar.plug("EXPR", leaves);
  const rationalsDepth2 = grammar.plug("EXPR", rationalsDepth1);

  const candidates1 = rationalsDepth1.toEGraph(rational).findCandidates();
  const [valid1] = await candidates1.partition((rule) => rule.isValid(rational));
  const rules1 = await valid1.minimize([]);

  // Pairing each term only with its simplest match leaves fewer candidates to validate.
  const candidates2 = rationalsDepth2.toEGraph(rational).compress(rules1)
    .findCandidates({ pairs: "simplest" });
  const rules2 = await candidates2.minimize(rules1, { confirm: false });
  const allRules = rules2.union(rules1);

  const allCandidates = candidates1.union(candidates2);
  const [, unsound] = await allCandidates.partition((rule) => rule.isValid(rational));

  let guardWorkload = Workload.of();
  const guardPattern = Workload.of("(if GUARD THEN ELSE)");
  for (const rule of unsound) {
    guardWorkload = guardWorkload.union(
      guardPattern
        .plug("GUARD", denominators(rule))
        .plug("THEN", Workload.from([rule.rhs]))
        .plug("ELSE", Workload.from([rule.lhs])),
    );
  }

  const candidates = guardWorkload.toEGraph(rational).compress(rules2)
    .findCandidates({ pairs: "simplest" });
  const guardRules = await candidates.minimize(rules2, { prefer: "small", confirm: false });
  return allRules.union(guardRules);
};
