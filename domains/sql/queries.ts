/** Terms as SQL that SQLite and PostgreSQL both take. */

import { Scalar, type SortedTerm } from "../../engine/mod.ts";
import { type Expression, ROW_OPERATORS, showDatum } from "./expressions.ts";
import { valueOf } from "./operators.ts";
import type { Aggregate, Kind } from "./plans.ts";
import {
  bagOf,
  COLUMNS,
  type Columns,
  namesOf,
  NULL_ROW,
  placesOf,
  type Plan,
  planOf,
  type Row,
  showCell,
} from "./rows.ts";

export interface Query {
  /** A whole SELECT. */
  text: string;
  columns: Columns;
  /** Set if it is all of a table. */
  table?: string;
}

/** SQL has no row without a column. */
export const selected = (columns: Columns): string => namesOf(columns).join(", ") || "1 AS one";

export class Translation {
  /** The variables that are tables, and those that are columns of the table `input`, each by its name in SQL. */
  readonly tables = new Map<string, SortedTerm>();
  readonly inputs = new Map<string, SortedTerm>();
  readonly #names = new Map<string, string>();
  #aliases = 0;

  /** With a `direction`, such as DESC, a limit takes its rows in that order of all columns. */
  constructor(private values: ReadonlyMap<string, unknown>, private direction?: string) {}

  /** No text of the rule's author gets into SQL but letters and digits, and no such name is a keyword. */
  #name(variable: SortedTerm, kind: Map<string, SortedTerm>): string {
    const name = this.#names.getOrInsertComputed(
      variable.name,
      () =>
        `${
          variable.name.toLowerCase().replace(/[^a-z0-9]/g, "").replace(/^(?![a-z])/, "v").slice(
            0,
            20,
          )
        }_${this.#names.size + 1}`,
    );
    kind.set(name, variable);
    return name;
  }

  #value<V>(term: SortedTerm): V {
    return (term.name === "cols" && term.args.length > 0
      ? this.query(term.args[0]).columns
      : valueOf(term, this.values)) as V;
  }

  /** Outside any plan, a variable is a column of `input`. */
  expression(term: SortedTerm, isOutside = false): string {
    const { name, args, sort } = term;
    if (term.isVariable && isOutside) return this.#name(term, this.inputs);
    if (name === "exists" && args.length > 0) return `EXISTS (${this.query(args[0]).text})`;
    if (name === "in" && args.length > 0) {
      return `(${this.expression(args[0], isOutside)} IN (SELECT ${this.expression(args[1])} FROM ${
        this.#source(this.query(args[2]))
      }))`;
    }
    if (args.length > 0 && Object.hasOwn(ROW_OPERATORS, name) && args[0].sort !== "Kind") {
      return ROW_OPERATORS[name].sql(...args.map((arg) => this.expression(arg, isOutside)));
    }
    // PostgreSQL cannot tell the type of a bare NULL.
    const text = this.#value<Expression | undefined>(term)?.text() ?? "NULL";
    return text === "NULL" ? `CAST(NULL AS ${typeOf(sort)})` : text;
  }

  #source({ text, table }: Query, alias = table ? undefined : this.#alias()): string {
    return `${table ?? `(${text})`}${alias ? ` AS ${alias}` : ""}`;
  }

  #alias(): string {
    return `t${++this.#aliases}`;
  }

  query(term: SortedTerm): Query {
    const { name, args } = term;
    if (term.isVariable) {
      const [table, { columns }] = [this.#name(term, this.tables), this.#value<Plan>(term)];
      return { text: `SELECT ${selected(columns)} FROM ${table}`, columns, table };
    }
    const inputs = args.filter(({ sort }) => sort === "Plan").map((arg) => this.query(arg));
    const [r] = inputs;
    const from = (rest: string, columns = r.columns, list = selected(columns)) => ({
      text: `SELECT ${list} FROM ${this.#source(r)}${rest}`,
      columns,
    });
    switch (name) {
      case "filter":
        return from(` WHERE ${this.expression(args[0])}`);
      case "project":
        return from("", this.#value(args[0]));
      case "distinct":
        return from("", r.columns, `DISTINCT ${selected(r.columns)}`);
      case "empty":
        return from(" WHERE FALSE");
      // A bare number would be taken for the place of a column.
      case "sort":
        return from(
          this.#value<Expression | undefined>(args[0])?.reads === 0
            ? ""
            : ` ORDER BY ${this.expression(args[0])} NULLS FIRST`,
        );
      case "limit":
      case "offset": {
        const count = this.#value<Expression | undefined>(args[0])?.text() ?? "NULL";
        // Without an OFFSET, SQLite may do the LIMIT after the query around it.
        const cut = name === "limit"
          ? `LIMIT ${count} OFFSET 0`
          : `LIMIT ${2 ** 31 - 1} OFFSET ${count}`;
        const keys = this.direction
          ? namesOf(r.columns).map((column) => `${column} ${this.direction}`)
          : [];
        return count === "NULL"
          ? r
          : from(`${keys.length > 0 ? ` ORDER BY ${keys.join(", ")}` : ""} ${cut}`);
      }
      case "group": {
        const [keys, f] = [this.#value<Columns>(args[0]), this.#value<Aggregate>(args[1])];
        const columns = keys | 1 << f.place;
        const list = placesOf(columns).map((place) =>
          place === f.place ? `${f.text()} AS ${COLUMNS[place]}` : COLUMNS[place]
        );
        return from(keys === 0 ? "" : ` GROUP BY ${selected(keys)}`, columns, list.join(", "));
      }
      case "join":
        return this.#join(this.#value(args[0]), this.expression(args[1]), inputs[0], inputs[1]);
      case "union-all":
        return {
          text: inputs.map((own) => `SELECT ${selected(r.columns)} FROM ${this.#source(own)}`).join(
            " UNION ALL ",
          ),
          columns: r.columns,
        };
    }
    // SQLite has no EXCEPT ALL or INTERSECT ALL, so equal rows are numbered.
    const copy = `ROW_NUMBER() OVER (${
      r.columns === 0 ? "" : `PARTITION BY ${selected(r.columns)}`
    }) AS nth`;
    const text = inputs.map((own) =>
      `SELECT ${selected(r.columns)}, ${copy} FROM ${this.#source(own)}`
    ).join(name === "except-all" ? " EXCEPT " : " INTERSECT ");
    return {
      text: `SELECT ${selected(r.columns)} FROM ${this.#source({ text, columns: r.columns })}`,
      columns: r.columns,
    };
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

  /** The statements that make the tables which have been mentioned, with `input` at one row. */
  setUp(row: Row = NULL_ROW): string[] {
    const create = (name: string, columns: string[], rows: string[][]) => [
      `CREATE TABLE ${name} (${columns.join(", ")});`,
      ...rows.map((cells) => `INSERT INTO ${name} VALUES (${cells.join(", ")});`),
    ];
    const tables = [...this.tables].flatMap(([name, variable]) => {
      const plan = this.#value<Plan>(variable);
      return create(
        name,
        namesOf(plan.columns).map((column) => `${column} INTEGER`),
        bagOf(plan)!.map((own) => placesOf(plan.columns).map((place) => showCell(own[place]))),
      );
    });
    const inputs = [...this.inputs];
    const cells = inputs.map(([, variable]) =>
      showDatum(this.#value<Expression>(variable).at(row))
    );
    return [
      ...tables,
      ...inputs.length > 0
        ? create("input", inputs.map(([name, { sort }]) => `${name} ${typeOf(sort)}`), [cells])
        : [],
    ];
  }
}

const typeOf = (sort: string): string => sort === "Num" ? "INTEGER" : "BOOLEAN";

/** The plan that returns exactly the rows that a database gave, in that order. */
export function planOfRows(rows: readonly unknown[][], columns: Columns): Plan {
  const rowOf = (cells: unknown[]) =>
    NULL_ROW.map((none, place) => {
      const cell = cells[placesOf(columns).indexOf(place)] ?? null;
      return cell === null ? none : Scalar.of(cell as bigint);
    });
  return planOf(columns, [], () => [rows.map((cells) => [rowOf(cells)])]);
}
