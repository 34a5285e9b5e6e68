/**
 * Decides a query about bit-vectors with no solver. In goes the query, and out comes what Z3 would
 * answer, or nothing.
 *
 * Sums, comparisons, bitwise operators and choices go through their arguments a bit at a time, with
 * little to remember. With the variables' bits interleaved, their decision diagrams are small, and
 * most rules about them take a millisecond. Products and quotients are left to Z3.
 */

import type { Query, SmtTerm } from "../../smt/smt_term.ts";
import { sameTerm } from "../../language/terms/term.ts";
import { ifSupported, Unsupported, VectorReader } from "../../smt/vector_reader.ts";
import { Budget } from "../../support/budget.ts";
import type { Answer } from "../solver.ts";
import { Circuits, SHIFTS } from "./circuits.ts";
import { Diagrams, FALSE } from "./diagrams.ts";

/**
 * So many low bits of a shift's amount come first in the variable order. If they came last, the
 * diagram would have to tell all values of the shifted operand apart.
 */
const AMOUNT_BITS = 6;
/** Diagrams are built by recursion, which goes as deep as there are bits. */
const MOST_BITS = 1024;

/**
 * Finds the variables that occur in shift amounts. It reads each term as the set of its variables.
 */
class Amounts extends VectorReader<ReadonlySet<string>> {
  readonly found = new Set<string>();

  constructor(prelude: readonly SmtTerm[], private budget: Budget) {
    super(prelude);
  }

  protected truth = (): Set<string> => new Set();
  protected vector = (): Set<string> => new Set();

  protected applied(name: string, args: ReadonlySet<string>[]): ReadonlySet<string> {
    if (this.budget.isSpent || /^(fp|to_fp|bv.(div|rem|mod))/.test(name)) throw new Unsupported();
    this.budget.spend();
    if (SHIFTS.includes(name)) { for (const variable of args[1]) this.found.add(variable); }
    return args.reduce((all, some) => all.union(some));
  }
}

/**
 * Undefined if the query is about other things, or takes more than so many `steps`. A model has every
 * variable. An assertion may be a `forall` over variables that are declared too.
 */
export function decide(given: Query, prelude: Query, steps: number): Answer | undefined {
  if (prelude.some(([command]) => command === "assert")) return undefined;
  return ifSupported((): Answer => {
    const { query, bound } = withoutQuantifiers(given);
    const budget = new Budget(steps);
    const widths = new Map<string, number | undefined>();
    const amounts = new Amounts(prelude, budget);
    amounts.readQuery(query, (name, width) => {
      widths.set(name, width);
      return new Set([name]);
    });
    const levels = levelsOf(widths, amounts.found);

    const diagrams = new Diagrams(budget);
    const all = new Circuits(diagrams, prelude)
      .readQuery(query, (name) => levels.get(name)!.map((level) => diagrams.bit(level)))
      .map(([holds], i) => {
        const ofBound = new Set(bound[i].flatMap((name) => levels.get(name)!));
        return ofBound.size > 0 ? diagrams.forAll(ofBound, holds) : holds;
      })
      .reduce((a, b) => diagrams.and(a, b));
    if (all === FALSE) return { status: "unsat" };
    const bits = diagrams.path(all);
    const model = Array.from(levels, ([name, own]) => {
      const digits = own.map((level) => bits.get(level) ? 1 : 0).reverse().join("");
      return widths.get(name) ? `#b${digits}` : String(digits === "1");
    });
    return { status: "sat", model };
  });
}

/** The query with the body of each `forall` in its place, and for each assertion the names that it binds. */
function withoutQuantifiers(given: Query): { query: Query; bound: string[][] } {
  const bound: string[][] = [];
  const isDeclared = (variable: SmtTerm) =>
    given.some((command) => sameTerm(command, ["declare-const", ...variable]));
  const query = given.map((command) => {
    if (command[0] !== "assert") return command;
    const [, formula] = command;
    const [, variables, body] = formula[0] === "forall" ? formula : ["forall", [], formula];
    if (![...variables].every(isDeclared)) throw new Unsupported();
    bound.push(Array.from(variables, ([name]) => name as string));
    return ["assert", body];
  });
  return { query, bound };
}

/** The level of each variable's bits. Truth values and amounts come first, and then all others from the highest down. */
function levelsOf(
  widths: ReadonlyMap<string, number | undefined>,
  amounts: ReadonlySet<string>,
): Map<string, number[]> {
  const { size } = widths;
  if (widths.values().reduce((bits: number, width = 1) => bits + width, 0) > MOST_BITS) {
    throw new Unsupported();
  }
  return new Map(Array.from(widths, ([name, width], place) => {
    const levelOf = (bit: number) => {
      const isEarly = !width || (amounts.has(name) && bit < AMOUNT_BITS);
      return ((isEarly ? AMOUNT_BITS : 2 * MOST_BITS) - bit) * size + place;
    };
    return [name, Array.from({ length: width ?? 1 }, (_, bit) => levelOf(bit))];
  }));
}
