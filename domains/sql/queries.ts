/**
 * Terms as SQL that SQLite and PostgreSQL both take, and in which neither has a choice of rows. SQL promises
 * no order for a subquery or a table, so an order that matters is carried in a column `pos`, and sorted by
 * where it is used: `(limit 1 (filter p (sort e r)))` selects `e AS pos` and ends in `ORDER BY pos LIMIT 1`.
 */

import { Scalar, type SortedTerm } from "../../engine/mod.ts";
import { attempt, ENGINES, ERROR } from "./engines.ts";
import { type Expression, showDatum } from "./expressions.ts";
import { INTEGER_LIMIT, largestResult, largestWritten } from "./magnitudes.ts";
import { valueOf } from "./operators.ts";
import type { Aggregate, Kind } from "./plans.ts";
import { type Plan, tableOf } from "./results.ts";
import { ROW_OPERATORS } from "./row_operators.ts";
import { COLUMNS, type Columns, namesOf, NULL_ROW, placesOf, type Row, showCell } from "./rows.ts";
import { hasDivision, isCall, isPlan, isRowwise } from "./terms.ts";

export interface Query {
  /** A whole SELECT. */
  text: string;
  columns: Columns;
  /** Whether it also has the column `pos`, by which its rows are in order. */
  hasPositions?: boolean;
  /** Set if it is all of a table. */
  table?: string;
}

export interface TranslationOptions {
  /** The row at which variables outside any plan are evaluated. Each becomes a column of the table `input`. */
  row?: Row;
  /** Where a plan may pick among tied rows, it sorts them by all columns. Each such sort takes the next of these. */
  directions?: readonly string[];
  /** Sorts NULL last, so that SQLite gives what PostgreSQL would. */
  nullsLast?: boolean;
}

/** SQL has no row without a column. */
const selected = (columns: Columns): string => namesOf(columns).join(", ") || "1 AS one";

export class Translation {
  /** How often tied rows have been put in an order of our choosing. */
  tieBreaks = 0;
  /** No number that the SQL so far computes is larger than this, in magnitude. */
  largest = 0n;
  /** The variables that are tables, and those that are columns of `input`, each by its name in SQL. */
  readonly #tables = new Map<string, SortedTerm>();
  readonly #inputs = new Map<string, SortedTerm>();
  readonly #withPositions = new Set<string>();
  readonly #names = new Map<string, string>();
  #aliases = 0;

  constructor(
    private values: ReadonlyMap<string, unknown>,
    private options: TranslationOptions = {},
  ) {}

  /** No text of the rule's author gets into SQL but letters and digits, and no such name is a keyword. */
  #name(variable: SortedTerm, kind: Map<string, SortedTerm>): string {
    const letters = variable.name.toLowerCase().replace(/[^a-z0-9]/g, "");
    const start = letters.replace(/^(?![a-z])/, "v").slice(0, 20);
    const name = this.#names.getOrInsert(variable.name, `${start}_${this.#names.size + 1}`);
    kind.set(name, variable);
    return name;
  }

  #value<V>(term: SortedTerm): V {
    return (isCall(term, "cols")
      ? this.#query(term.args[0]).columns
      : valueOf(term, this.values)) as V;
  }

  /** A statement that gives an expression's result at the row of the options. */
  selectExpression(term: SortedTerm): string {
    const text = this.#expression(term, true);
    return `SELECT ${text}${this.#inputs.size > 0 ? " FROM input" : ""};`;
  }

  /** A statement that gives a plan's rows in its order. `breaksTies` leaves the database no choice of order. */
  selectRows(term: SortedTerm, breaksTies = false): { text: string; columns: Columns } {
    const query = this.#query(term, true);
    const order = this.#orderBy(query, breaksTies);
    const text = order ? this.#from(query, order, false).text : query.text;
    return { text: `${text};`, columns: query.columns };
  }

  #expression(term: SortedTerm, isOutside = false): string {
    const { args } = term;
    if (term.isVariable && isOutside) return this.#name(term, this.#inputs);
    if (isCall(term, "exists")) return `EXISTS (${this.#query(args[0]).text})`;
    if (isCall(term, "in")) {
      const [value, column] = [this.#expression(args[0], isOutside), this.#expression(args[1])];
      return `(${value} IN (SELECT ${column} FROM ${this.#source(this.#query(args[2]))}))`;
    }
    if (!isRowwise(term)) return this.#literal(term);
    const [first, ...rest] = args.map((arg) => this.#expression(arg, isOutside));
    // PostgreSQL computes with two INTEGERs in 32 bits, and with a BIGINT in 64.
    const largest = this.#note(largestResult(term, (leaf) => this.#written(leaf, isOutside)));
    const isWide = largest > INTEGER_LIMIT && isCall(term, "+", "-", "*", "/", "%", "neg", "abs");
    return ROW_OPERATORS[term.name].sql(isWide ? `CAST(${first} AS BIGINT)` : first, ...rest);
  }

  /** The SQL of a term's value, with no regard to the term's form. */
  #written(term: SortedTerm, isOutside = false): string {
    const value = this.#value<Expression | undefined>(term);
    if (!value) return "NULL";
    return isOutside ? showDatum(value.at(this.options.row ?? NULL_ROW, "SQLite")) : value.text();
  }

  /** PostgreSQL cannot tell the type of a bare NULL, or of a CASE that gives nothing else. */
  #literal(term: SortedTerm): string {
    const text = this.#written(term);
    this.#note(largestWritten(text));
    const isUntyped = text === "NULL" || (text.startsWith("CASE") && !/THEN (?!NULL)/.test(text));
    return isUntyped ? `CAST(${text} AS ${term.sort === "Num" ? "INTEGER" : "BOOLEAN"})` : text;
  }

  #note(magnitude: bigint): bigint {
    if (magnitude > this.largest) this.largest = magnitude;
    return magnitude;
  }

  #source({ text, table }: Query): string {
    return table ?? `(${text}) AS ${this.#alias()}`;
  }

  #alias(): string {
    return `t${++this.#aliases}`;
  }

  /** Selects from a query, with some clauses after the FROM. */
  #from(r: Query, clauses: string, keepsPositions: boolean, columns = r.columns): Query {
    const hasPositions = keepsPositions && r.hasPositions;
    const list = `${selected(columns)}${hasPositions ? ", pos" : ""}`;
    return { text: `SELECT ${list} FROM ${this.#source(r)}${clauses}`, columns, hasPositions };
  }

  #orderBy(r: Query, breaksTies: boolean): string {
    const { directions = ["NULLS FIRST"], nullsLast } = this.options;
    const keys = r.hasPositions ? [nullsLast ? "pos NULLS LAST" : "pos"] : [];
    if (breaksTies) {
      const direction = directions[this.tieBreaks++ % directions.length];
      keys.push(...namesOf(r.columns).map((column) => `${column} ${direction}`));
    }
    return keys.length > 0 ? ` ORDER BY ${keys.join(", ")}` : "";
  }

  /** If the order of its rows `isObserved`, and it has one, the query has the column `pos`. */
  #query(term: SortedTerm, isObserved = false): Query {
    const { name, args } = term;
    if (term.isVariable) return this.#table(term, isObserved);
    if (name === "limit" || name === "offset") return this.#cut(term, isObserved);
    const passesOrder = isObserved && (name === "filter" || name === "project");
    const [r, s] = args.filter(isPlan).map((arg) => this.#query(arg, passesOrder));
    switch (name) {
      case "filter":
        return this.#from(r, ` WHERE ${this.#expression(args[0])}`, true);
      case "project":
        return this.#from(r, "", true, this.#value(args[0]));
      case "empty":
        return this.#from(r, " WHERE FALSE", false);
      case "distinct":
        return {
          text: `SELECT DISTINCT ${selected(r.columns)} FROM ${this.#source(r)}`,
          columns: r.columns,
        };
      case "sort":
        return this.#sort(args[0], r, isObserved);
      case "group":
        return this.#group(this.#value(args[0]), this.#value(args[1]), r);
      case "join":
        return this.#join(this.#value(args[0]), this.#expression(args[1]), r, s);
      case "union-all": {
        const sides = [r, s].map((side) => this.#from(side, "", false, r.columns).text);
        return { text: sides.join(" UNION ALL "), columns: r.columns };
      }
      default:
        return this.#onBags(name === "except-all" ? "EXCEPT" : "INTERSECT", r, s);
    }
  }

  #table(variable: SortedTerm, isObserved: boolean): Query {
    const table = this.#name(variable, this.#tables);
    const { columns, hasOrderedVariable } = this.#value<Plan>(variable);
    const hasPositions = isObserved && hasOrderedVariable;
    if (hasPositions) this.#withPositions.add(table);
    return { ...this.#from({ text: "", columns, table, hasPositions }, "", true), table };
  }

  #sort(key: SortedTerm, r: Query, isObserved: boolean): Query {
    const text = this.#expression(key);
    if (isObserved) {
      return {
        text: `SELECT ${selected(r.columns)}, ${text} AS pos FROM ${this.#source(r)}`,
        columns: r.columns,
        hasPositions: true,
      };
    }
    // A bare number would be taken for the place of a column.
    return this.#from(r, /^-?\d+$/.test(text) ? "" : ` ORDER BY ${text}`, false);
  }

  #cut(term: SortedTerm, isObserved: boolean): Query {
    const [n, plan] = term.args;
    // A count with a division is left for the database to compute, since PostgreSQL may stop at it.
    const count = hasDivision(n)
      ? `COALESCE(${this.#expression(n)}, ${term.name === "limit" ? INTEGER_LIMIT : 0})`
      : this.#written(n, true);
    if (count === "NULL") return this.#query(plan, isObserved);
    this.#note(largestWritten(count));
    const r = this.#query(plan, true);
    // Without an OFFSET, SQLite may do the LIMIT after the query around it.
    const clause = term.name === "limit"
      ? `LIMIT ${count} OFFSET 0`
      : `LIMIT ${INTEGER_LIMIT} OFFSET ${count}`;
    const order = this.#orderBy(r, hasChoice(this.#value<Plan | undefined>(term)));
    return this.#from(r, `${order} ${clause}`, isObserved);
  }

  #group(keys: Columns, f: Aggregate, r: Query): Query {
    const columns = keys | 1 << f.place;
    const list = placesOf(columns).map((place) =>
      place === f.place ? `${f.text()} AS ${COLUMNS[place]}` : COLUMNS[place]
    );
    const clause = keys === 0 ? "" : ` GROUP BY ${selected(keys)}`;
    return { text: `SELECT ${list.join(", ")} FROM ${this.#source(r)}${clause}`, columns };
  }

  /** SQLite has no EXCEPT ALL or INTERSECT ALL, so the copies of each row are numbered. */
  #onBags(operator: string, l: Query, r: Query): Query {
    const { columns } = l;
    const partition = columns === 0 ? "" : `PARTITION BY ${selected(columns)}`;
    const numbered = (side: Query) =>
      `SELECT ${selected(columns)}, ROW_NUMBER() OVER (${partition}) AS nth FROM ${
        this.#source(side)
      }`;
    return this.#from({ text: `${numbered(l)} ${operator} ${numbered(r)}`, columns }, "", false);
  }

  #join(kind: Kind, on: string, l: Query, r: Query): Query {
    if (kind === "semi" || kind === "anti") {
      const test = `${kind === "anti" ? "NOT " : ""}EXISTS (SELECT 1 FROM ${
        this.#source(r)
      } WHERE ${on})`;
      return {
        text: `SELECT ${selected(l.columns)} FROM ${this.#source(l)} WHERE ${test}`,
        columns: l.columns,
      };
    }
    const columns = l.columns | r.columns;
    if (kind !== "full") {
      return {
        text: `SELECT ${selected(columns)} FROM ${this.#source(l)} ${kind.toUpperCase()} JOIN ${
          this.#source(r)
        } ON ${on}`,
        columns,
      };
    }
    // PostgreSQL makes a full join only on an equality.
    const aliases = [this.#alias(), this.#alias()];
    const [left, right] = [l, r].map((own, i) =>
      `(SELECT *, 0 AS same FROM ${this.#source(own)}) AS ${aliases[i]}`
    );
    return {
      text: `SELECT ${selected(columns)} FROM ${left} FULL JOIN ${right} ON ${
        aliases.join(".same = ")
      }.same AND ${on}`,
      columns,
    };
  }

  /** The statements that make the tables which have been mentioned so far. */
  setUp(): string[] {
    const tables = [...this.#tables].flatMap(([name, variable]) => {
      const plan = this.#value<Plan>(variable);
      const hasPositions = this.#withPositions.has(name);
      const rows = plan.rankings("SQLite")![0].flatMap((tied, position) =>
        tied.map((row) => [
          ...placesOf(plan.columns).map((place) => showCell(row[place])),
          ...hasPositions ? [String(position + 1)] : [],
        ])
      );
      const columns = [...namesOf(plan.columns), ...hasPositions ? ["pos"] : []];
      const type = this.#integerType(rows.join());
      return created(name, columns.map((column) => `${column} ${type}`), rows);
    });
    if (this.#inputs.size === 0) return tables;
    const cells = [...this.#inputs.values()].map((variable) => this.#written(variable, true));
    const columns = [...this.#inputs].map(([name, { sort }], i) =>
      `${name} ${sort === "Num" ? this.#integerType(cells[i]) : "BOOLEAN"}`
    );
    return [...tables, ...created("input", columns, [cells])];
  }

  #integerType(numbers: string): string {
    return this.#note(largestWritten(numbers)) > INTEGER_LIMIT ? "BIGINT" : "INTEGER";
  }
}

function created(table: string, columns: string[], rows: string[][]): string[] {
  return [
    `CREATE TABLE ${table} (${columns.join(", ")});`,
    ...rows.map((cells) => `INSERT INTO ${table} VALUES (${cells.join(", ")});`),
  ];
}

/** Whether a plan may have a choice of rows, in either engine. */
function hasChoice(plan?: Plan): boolean {
  return ENGINES.some((engine) => {
    const rankings = attempt(() => plan?.rankings(engine));
    return rankings !== ERROR && rankings?.length !== 1;
  });
}

/** The plan that returns exactly the rows that a database gave, in that order. */
export function planOfRows(rows: readonly unknown[][], columns: Columns): Plan {
  const rowOf = (cells: unknown[]) =>
    NULL_ROW.map((none, place) => {
      const cell = cells[placesOf(columns).indexOf(place)] ?? null;
      return cell === null ? none : Scalar.of(cell as bigint);
    });
  return tableOf(columns, rows.map((cells) => [rowOf(cells)]));
}
