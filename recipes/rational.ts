import {
  Filter,
  type Recipe,
  Rule,
  showTerm,
  subterms,
  type Term,
  Workload,
} from "../engine/mod.ts";

const grammar = Workload.of("E (UOP E) (BOP E E)").plug("UOP", "~ fabs").plug("BOP", "+ - * /");
const hasVariable = Filter.Or(Filter.Contains("a"), Filter.Contains("b"), Filter.Contains("c"));

export const paper: Recipe = async (run) => {
  const oneOperator = grammar.plug("E", "a b c 0 -1 1");
  await run.infer("one operator", oneOperator);
  await run.infer("two levels", grammar.plug("E", oneOperator).filter(hasVariable));
};

function denominators(term: Term): Map<string, Term> {
  const quotients = subterms(term).filter((t) => typeof t !== "string" && t[0] === "/");
  return new Map(quotients.map((quotient) => [showTerm(quotient[2]), quotient[2]]));
}

/** Makes a rule that divides by something on one side only apply where that is not zero. */
function guard({ lhs, rhs }: Rule): Rule[] {
  const [left, right] = [denominators(lhs), denominators(rhs)];
  const oneSided = [...left, ...right].filter(([text]) => !left.has(text) || !right.has(text));
  // A new divisor is worth having only if it turns the whole term into a quotient.
  const useful = oneSided.length === 1 &&
    (left.has(oneSided[0][0]) || (left.size === 0 && rhs[0] === "/"));
  return useful ? [new Rule(lhs, ["if", oneSided[0][1], rhs, lhs])] : [];
}

export const guarded: Recipe = async (run) => {
  await paper(run);
  const factors = Workload.of("V (* V V)").plug("V", "a b");
  const sums = Workload.of("(+ F F) (- F F)").plug("F", factors);
  await run.infer("quotients of sums", Workload.of("(/ S S)").plug("S", sums).union(sums, factors));

  const invalid = run.stages.flatMap(({ outcomes }) => outcomes).filter((o) =>
    o.fate === "invalid"
  );
  await run.minimize("guards", invalid.flatMap(({ rule }) => guard(rule)), { prefer: "small" });
};
