/** Propositional logic. */

import { defineDomain, type Domain } from "../engine/mod.ts";
import { call } from "./math/integers.ts";
import { TRUTH_VALUES } from "./math/logic.ts";

export const bool: Domain = defineDomain<boolean>({
  name: "bool",
  description: "truth values",
  ...TRUTH_VALUES,
  constants: ["true", "false"],
  fold: ["~", "&", "|", "^", "->"],
  operators: {
    "~": { arity: 1, evaluate: (a) => !a, smt: call("not"), meaning: "not" },
    "&": { arity: 2, evaluate: (a, b) => a && b, smt: call("and"), meaning: "and" },
    "|": { arity: 2, evaluate: (a, b) => a || b, smt: call("or"), meaning: "or" },
    "^": { arity: 2, evaluate: (a, b) => a !== b, smt: call("xor"), meaning: "exclusive or" },
    "->": { arity: 2, evaluate: (a, b) => !a || b, smt: call("=>"), meaning: "implies" },
  },
}, "bool");
