// Hyperbolic functions with no evaluator: rules are found by fast-forwarding through exp.
//
//     enumo synth --domain examples/hyperbolic.ts

import { defineDomain, type Recipe, Workload } from "enumo";

const even = (x: string) => `(+ (exp ${x}) (exp (~ ${x})))`;
const odd = (x: string) => `(- (exp ${x}) (exp (~ ${x})))`;
const [sum, difference] = ["(+ ?a ?b)", "(- ?a ?b)"];

export default defineDomain<string>({
  name: "hyperbolic",
  description: "real numbers with sinh, cosh and tanh",
  literal: (text) => /^(0|[1-9]\d*)$/.test(text) ? text : undefined,
  constants: ["0", "1"],
  operators: {
    "sinh": { arity: 1 },
    "cosh": { arity: 1 },
    "tanh": { arity: 1 },
    "exp": { arity: 1 },
    "~": { arity: 1 },
    "+": { arity: 2 },
    "-": { arity: 2 },
    "*": { arity: 2 },
    "/": { arity: 2 },
  },
  // Whatever follows from these rules counts as proved, so they must be true.
  fastForwarding: {
    forbidden: ["exp"],
    exploratory: [
      `(cosh ?a) ==> (/ ${even("?a")} 2)`,
      `(sinh ?a) ==> (/ ${odd("?a")} 2)`,
      "(tanh ?a) ==> (/ (sinh ?a) (cosh ?a))",
      `(* (cosh ?a) (cosh ?b)) ==> (/ (+ ${even(sum)} ${even(difference)}) 4)`,
      `(* (sinh ?a) (sinh ?b)) ==> (/ (- ${even(sum)} ${even(difference)}) 4)`,
    ],
    rules: [
      "(exp 0) ==> 1",
      "(+ ?a ?b) ==> (+ ?b ?a)",
      "(* ?a ?b) ==> (* ?b ?a)",
      "(~ (~ ?a)) ==> ?a",
      "(~ 0) ==> 0",
      "(- ?a ?a) ==> 0",
      "(/ 0 ?a) ==> 0",
      "(/ (+ ?a ?a) 2) ==> ?a",
      "(/ (+ ?a ?a) 4) ==> (/ ?a 2)",
      "(~ (- ?a ?b)) ==> (- ?b ?a)",
      "(~ (/ ?a ?b)) ==> (/ (~ ?a) ?b)",
      "(+ (/ ?a ?c) (/ ?b ?c)) ==> (/ (+ ?a ?b) ?c)",
      "(- (/ ?a ?c) (/ ?b ?c)) ==> (/ (- ?a ?b) ?c)",
      "(+ (+ ?a ?b) (- ?a ?b)) ==> (+ ?a ?a)",
      "(- (+ ?a ?b) (- ?a ?b)) ==> (+ ?b ?b)",
    ],
  },
});

export const recipe: Recipe = async (run) => {
  const apply = (functions: string, values: string) =>
    Workload.of("(F X)").plug("F", functions).plug("X", values);
  const signed = Workload.of("T (~ T)").plug("T", apply("sinh cosh tanh", "a (~ a)"));
  const products = Workload.of("(* T T)").plug("T", apply("sinh cosh", "a b"));
  const sums = Workload.of("(+ P P) (- P P)").plug("P", products);

  await run.fastForward("zero", apply("sinh cosh tanh", "0").union("0 1"));
  await run.fastForward("symmetry", signed);
  await run.fastForward("sums", sums.union(apply("cosh", "(+ a b) (- a b)")));
};
