/** Reads and writes the rows of a run file. Terms are text here. */

import { type Database, RunFileError } from "./run_file.ts";

export type Cell = string | number | bigint | Uint8Array | null;

export interface RunRow {
  domain: string;
  recipe: string | null;
  status: "running" | "partial" | "complete";
  settings: string;
  language: string;
  version: string;
}

export interface StageRow {
  id: number;
  name: string;
  kind: string;
  terms: number;
  classes: number;
  stop: string | null;
  iteration_limit: number;
  node_limit: number;
  match_limit: number;
  seconds: number;
  phases: string;
  inputs: string;
}

export interface EGraphRow {
  id: number;
  stage: number;
  role: string;
  nodes: number;
  classes: number;
  stop: string | null;
  iterations: number | null;
  peak_nodes: number | null;
}

export interface CandidateRow {
  stage: number;
  lhs: string;
  rhs: string;
  fate: string;
  after: string | null;
  verdict: string | null;
}

export interface RuleRow {
  key: string;
  lhs: string;
  rhs: string;
  stage: number | null;
  how: string | null;
}

/** The tables that hold many rows, with the columns that callers give. */
interface BulkRows {
  workload: [stage: number, id: number, term: string];
  eclass: [egraph: number, id: number, best: string | null, size: number | null];
  enode: [egraph: number, eclass: number, op: string, children: string];
  merge: [egraph: number, id: number, leader: number];
  seed: [egraph: number, term: number, eclass: number];
  candidate: [null, stage: number, string, string, fate: string, string | null, string | null];
  rule: [null, key: string, lhs: string, rhs: string, stage: number | null, how: string | null];
  prior: [null, lhs: string, rhs: string];
}

const ROWS_AT_ONCE = 64;

export class RunTables {
  constructor(private db: Database.Database) {}

  transaction(work: () => void): void {
    this.db.transaction(work).immediate();
  }

  insert(table: "run", row: RunRow): number;
  insert(table: "stage", row: StageRow): number;
  insert(table: "egraph", row: Omit<EGraphRow, "id">): number;
  insert(table: string, row: object): number {
    const columns = Object.keys(row);
    const sql = `INSERT INTO ${table} (${columns}) VALUES (${columns.map((c) => `:${c}`)})`;
    return Number(this.db.prepare(sql).run(row).lastInsertRowid);
  }

  /** A row whose key is there already is passed over. */
  append<Table extends keyof BulkRows>(table: Table, rows: BulkRows[Table][]): void {
    const prepare = (count: number) => {
      const values = Array(count).fill(`(${rows[0].map(() => "?")})`);
      return this.db.prepare(`INSERT OR IGNORE INTO ${table} VALUES ${values}`);
    };
    let full: Database.Statement | undefined;
    for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
      const some = rows.slice(start, start + ROWS_AT_ONCE);
      const statement = some.length < ROWS_AT_ONCE
        ? prepare(some.length)
        : full ??= prepare(some.length);
      statement.run(([] as unknown[]).concat(...some));
    }
  }

  setStatus(status: RunRow["status"]): void {
    this.db.prepare("UPDATE run SET status = ?").run(status);
  }

  #all<Row>(sql: string, ...parameters: Cell[]): Row[] {
    return this.db.prepare<Cell[], Row>(sql).all(...parameters);
  }

  run(): RunRow {
    return this.#all<RunRow>("SELECT * FROM run")[0];
  }

  stages(): StageRow[] {
    return this.#all("SELECT * FROM stage ORDER BY id");
  }

  egraphs(): EGraphRow[] {
    return this.#all("SELECT * FROM egraph ORDER BY id");
  }

  candidates(stage?: number): CandidateRow[] {
    return this.#all(
      "SELECT * FROM candidate WHERE stage = coalesce(?, stage) ORDER BY id",
      stage ?? null,
    );
  }

  /** Empties the table of rules, and returns what it held. */
  takeRules(): RuleRow[] {
    return this.#all("DELETE FROM rule RETURNING *");
  }

  rules(): RuleRow[] {
    return this.#all("SELECT * FROM rule ORDER BY id");
  }

  priors(): { lhs: string; rhs: string }[] {
    return this.#all("SELECT * FROM prior ORDER BY id");
  }

  enodes(egraph: number): { eclass: number; op: string; children: string }[] {
    return this.#all("SELECT eclass, op, children FROM enode WHERE egraph = ?", egraph);
  }

  merges(egraph: number): { id: number; leader: number }[] {
    return this.#all("SELECT id, leader FROM merge WHERE egraph = ?", egraph);
  }

  terms(egraph: number): { term: string; eclass: number }[] {
    return this.#all("SELECT term, eclass FROM terms WHERE egraph = ?", egraph);
  }

  /** Runs a user's query. Integers come as `bigint`, so that none is rounded. */
  select(sql: string): { columns: string[]; rows: Iterable<Cell[]> } {
    const statement = this.#prepareOne(sql);
    if (!statement.reader || !statement.readonly) {
      throw new RunFileError("it is open read-only, so only queries can run");
    }
    const columns = statement.columns().map(({ name }) => name);
    return { columns, rows: statement.raw().safeIntegers().iterate() };
  }

  #prepareOne(sql: string): Database.Statement<[], Cell[]> {
    try {
      return this.db.prepare<[], Cell[]>(sql).bind();
    } catch (error) {
      // That is how the driver reports several statements, none, or a missing parameter.
      if (!(error instanceof RangeError || error instanceof TypeError)) throw error;
      throw new RunFileError(`expected one query without parameters: ${error.message}`);
    }
  }
}
