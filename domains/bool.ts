/** Propositional logic. */

import { defineDomain, type Domain } from "../engine/mod.ts";

const call = (name: string) => (...args: string[]) => `(${name} ${args.join(" ")})`;

export const bool: Domain = defineDomain<boolean>({
  name: "bool",
  description: "truth values",
  values: [false, true],
  constants: ["true", "false"],
  literal: (text) => text === "true" ? true : text === "false" ? false : undefined,
  fold: ["~", "&", "|", "^", "->"],
  smt: { sort: "Bool", literal: String },
  operators: {
    "~": { arity: 1, evaluate: (a) => !a, smt: call("not"), meaning: "not" },
    "&": { arity: 2, evaluate: (a, b) => a && b, smt: call("and"), meaning: "and" },
    "|": { arity: 2, evaluate: (a, b) => a || b, smt: call("or"), meaning: "or" },
    "^": { arity: 2, evaluate: (a, b) => a !== b, smt: call("xor"), meaning: "exclusive or" },
    "->": { arity: 2, evaluate: (a, b) => !a || b, smt: call("=>"), meaning: "implies" },
  },
}, "bool");
