/**
 * One SMT-LIB script in the making. A row has a *cell* for each region (`regions.ts`), which stands for all
 * of the row's columns in that region. Cells of region 2 have the sort `R2`, of which only this is known:
 * `null2` is the cell in which every column is NULL.
 */

import { parseQuery, printQuery, smt, type SmtTerm } from "../../../engine/mod.ts";
import { ROW_OPERATORS } from "../row_operators.ts";

export interface Cell {
  region: number;
  value: SmtTerm;
}

export type Cells = readonly Cell[];

/** The results of expressions have the sort `V`: NULL or an integer. True is 1, and false is 0. */
const RESULTS = parseQuery(`
  (declare-datatypes ((V 0)) (((null) (num (int Int)))))
  (define-fun yes () V (num 1))
  (define-fun no () V (num 0))
  (define-fun truth ((p Bool)) V (ite p yes no))
  (define-fun asTruth ((a V)) V (ite (= a null) null (truth (= a yes))))`);

export const and = (...formulas: SmtTerm[]): SmtTerm => ["and", "true", ...formulas];
export const or = (...formulas: SmtTerm[]): SmtTerm => ["or", "false", ...formulas];
export const not = (formula: SmtTerm): SmtTerm => ["not", formula];
export const implies = (premise: SmtTerm, claim: SmtTerm): SmtTerm => ["=>", premise, claim];

export const sortOf = (region: number): string => `R${region}`;

const typed = (variables: Cells): SmtTerm =>
  variables.map(({ region, value }) => [value, sortOf(region)]);

export function forall(variables: Cells, body: SmtTerm): SmtTerm {
  return variables.length > 0 ? ["forall", typed(variables), body] : body;
}

export function exists(variables: Cells, body: SmtTerm): SmtTerm {
  return variables.length > 0 ? ["exists", typed(variables), body] : body;
}

export function call(name: string, args: Cells): SmtTerm {
  return args.length > 0 ? [name, ...args.map(({ value }) => value)] : name;
}

/** A row's cells in some of its regions. */
export function pick(row: Cells, regions: readonly number[]): Cells {
  return regions.map((region) => row.find((cell) => cell.region === region)!);
}

export function nullCells(regions: readonly number[]): Cells {
  return regions.map((region) => ({ region, value: `null${region}` }));
}

export function sameCells(a: Cells, b: Cells): SmtTerm {
  return and(...a.map(({ value }, i) => smt`(= ${value} ${b[i].value})`));
}

export function allNull(cells: Cells): SmtTerm {
  return sameCells(cells, nullCells(cells.map(({ region }) => region)));
}

/** Every name in a script is made here, so no text of a rule's author gets into one. */
export class Script {
  readonly #commands: SmtTerm[];
  readonly #declared = new Map<string, string>();
  #names = 0;

  constructor(regions: readonly number[]) {
    this.#commands = regions.flatMap((region) => [
      smt`(declare-sort ${sortOf(region)} 0)`,
      smt`(declare-const ${nullCells([region])[0].value} ${sortOf(region)})`,
    ]);
  }

  /** New variables, for a quantifier or a definition to bind. */
  variables(regions: readonly number[]): Cells {
    return regions.map((region) => ({ region, value: `x${this.#names++}` }));
  }

  /** The name of a function of which nothing is known. The same `key` gives the same function. */
  declare(key: string, takes: readonly number[], gives: string): string {
    return this.#declared.getOrInsertComputed(key, () => {
      const name = `unknown${this.#names++}`;
      this.#commands.push(smt`(declare-fun ${name} ${takes.map(sortOf)} ${gives})`);
      return name;
    });
  }

  /** The name of a new function. `word` says in the script what it is for. */
  define(word: string, parameters: Cells, gives: string, body: SmtTerm): string {
    const name = `${word}${this.#names++}`;
    this.#commands.push(smt`(define-fun ${name} ${typed(parameters)} ${gives} ${body})`);
    return name;
  }

  /** The name of the function for an operator such as `+`. It is defined at its first use, since Z3 is slow to read definitions. */
  operator(name: string): string {
    return this.#declared.getOrInsertComputed(`operator ${name}`, () => {
      const { signature, smt: body } = ROW_OPERATORS[name];
      const arity = signature.split(" ").indexOf("->");
      const parameters = ["a", "b", "c"].slice(0, arity).map((parameter) => [parameter, "V"]);
      this.#commands.push(smt`(define-fun ${`sql_${name}`} ${parameters} V ${body})`);
      return `sql_${name}`;
    });
  }

  assume(formula: SmtTerm): void {
    this.#commands.push(smt`(assert ${formula})`);
  }

  /** The text of a script that is unsatisfiable if the assumptions imply the claim. */
  proving(claim: SmtTerm): string {
    return printQuery([...RESULTS, ...this.#commands, smt`(assert (not ${claim}))`]);
  }
}
