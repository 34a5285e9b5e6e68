/** The integers of WebAssembly and Cranelift: `i8`, `i16`, `i32` and `i64`. Values are signed. */

import { defineDomain, type Domain, InputError } from "../engine/mod.ts";
import { TRUTH_VALUES } from "./math/logic.ts";
import { MACHINE_FACTS, machineFacts } from "./math/machine_facts.ts";
import { BY_CASES_AND_POLYNOMIALS, machineIntegers } from "./math/machine_integers.ts";
import { foldMachine } from "./math/rust.ts";

export const MACHINE_WIDTHS = [8, 16, 32, 64] as const;

/**
 * The operators that programs use most. `explore` spends most of its rules about literals on these.
 */
const COMMONEST = "add and or shl lshr sub xor not ashr neg mul".split(" ");

const made = new Map<number, Domain>();

/** The domain `i<width>`. Shift amounts are modulo the width, and a zero divisor gives no value. */
export function machine(width: (typeof MACHINE_WIDTHS)[number]): Domain {
  if (!MACHINE_WIDTHS.includes(width)) {
    throw new InputError(`a machine integer has 8, 16, 32 or 64 bits, not ${width}`);
  }
  return made.getOrInsertComputed(width, define);
}

function define(width: number): Domain {
  const { Int, operators: instructions } = machineIntegers(width);
  const facts = machineFacts(width);
  const operators = { ...instructions, ...facts };
  return defineDomain({
    name: `i${width}`,
    description: `${width}-bit integers and truth values, as in WebAssembly and Cranelift`,
    sorts: { Int, Bool: TRUTH_VALUES },
    agreement: "refines",
    constants: ["0", "1", "-1", "true", "false"],
    operators,
    inputOnly: Object.keys(facts),
    facts: MACHINE_FACTS,
    fold: [...new Set([...COMMONEST, ...Object.keys(operators)])],
    rust: foldMachine(width),
    solver: {
      tactic: "qfbv",
      fallbacks: [BY_CASES_AND_POLYNOMIALS],
      rlimit: width <= 32 ? 4_000_000 : 12_000_000,
    },
  }, `i${width}`);
}
