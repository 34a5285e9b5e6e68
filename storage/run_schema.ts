/** The format of a run file. The views are the public interface; the tables may change. */

/** "ENUM" in ASCII. */
export const APPLICATION_ID = 0x454e554d;
export const FORMAT_VERSION = 3;

const VIEWS = `
  CREATE VIEW runs AS
    SELECT id, domain, recipe, status, settings, version,
      (SELECT count(*) FROM stage) AS stages,
      (SELECT count(*) FROM rule) AS rules,
      (SELECT total(seconds) FROM stage) AS seconds,
         json_extract(coverage, '$.text') AS coverage
    FROM run;
  CREATE VIEW stages AS
    SELECT id, name, kind, terms, classes,
      (SELECT count(*) FROM candidate WHERE stage = stage.id) AS candidates,
      (SELECT count(*) FROM candidate WHERE stage = stage.id AND fate = 'chosen') AS rules,
      stop, iteration_limit, node_limit, match_limit, seconds, phases
    FROM stage;
  CREATE VIEW workloads AS SELECT stage, term FROM workload;
  CREATE VIEW egraphs AS
    SELECT id, stage, role, nodes, classes, stop, iterations, peak_nodes FROM egraph;
  CREATE VIEW eclasses AS SELECT egraph, id, best, size, sort FROM eclass;
  CREATE VIEW enodes AS SELECT egraph, eclass, op, children FROM enode;
  CREATE VIEW union_find AS
    SELECT egraph, id, leader FROM merge UNION ALL SELECT egraph, id, id FROM eclass;
  CREATE VIEW terms AS
    SELECT seed.egraph, workload.term, seed.eclass
    FROM egraph JOIN seed ON seed.egraph = egraph.id
      JOIN workload ON workload.stage = egraph.stage AND workload.id = seed.term;
  CREATE VIEW candidates AS
    SELECT id, stage, lhs, rhs, fate, after,
      json_extract(verdict, '$.how') AS how,
      json_extract(verdict, '$.witness') AS witness,
      json_extract(verdict, '$.why') AS why, condition, sorts
    FROM candidate;
  CREATE VIEW rules AS SELECT lhs, rhs, stage, how, id, condition, sorts FROM rule;
  CREATE VIEW priors AS SELECT lhs, rhs, condition, sorts FROM prior;`;

export const RUN_SCHEMA = `
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${FORMAT_VERSION};

  CREATE TABLE run (
    id INTEGER PRIMARY KEY, domain TEXT NOT NULL, recipe TEXT, status TEXT NOT NULL,
    settings TEXT NOT NULL, language TEXT NOT NULL, version TEXT NOT NULL, coverage TEXT);
  CREATE TABLE stage (
    id INTEGER PRIMARY KEY, name TEXT, kind TEXT, terms INT, classes INT, stop TEXT,
    iteration_limit INT, node_limit INT, match_limit INT, seconds REAL, phases TEXT, inputs TEXT,
    note TEXT);
  CREATE TABLE workload (stage INT, id INT, term TEXT, PRIMARY KEY (stage, id)) WITHOUT ROWID;
  CREATE TABLE egraph (
    id INTEGER PRIMARY KEY, stage INT, role TEXT, nodes INT, classes INT, stop TEXT,
    iterations INT, peak_nodes INT);
  CREATE TABLE eclass (
    egraph INT, id INT, best TEXT, size INT, sort TEXT, PRIMARY KEY (egraph, id)) WITHOUT ROWID;
  CREATE TABLE enode (
    egraph INT, eclass INT, op TEXT, children TEXT,
    PRIMARY KEY (egraph, eclass, op, children)) WITHOUT ROWID;
  CREATE TABLE merge (egraph INT, id INT, leader INT, PRIMARY KEY (egraph, id)) WITHOUT ROWID;
  CREATE TABLE seed (egraph INT, term INT, eclass INT, PRIMARY KEY (egraph, term)) WITHOUT ROWID;
  CREATE TABLE candidate (
    id INTEGER PRIMARY KEY, stage INT, lhs TEXT, rhs TEXT, fate TEXT, after TEXT, verdict TEXT,
    condition TEXT, sorts TEXT);
  CREATE TABLE rule (
    id INTEGER PRIMARY KEY, key TEXT UNIQUE, lhs TEXT, rhs TEXT, stage INT, how TEXT,
    condition TEXT, sorts TEXT);
  CREATE TABLE prior (
    id INTEGER PRIMARY KEY, lhs TEXT, rhs TEXT, condition TEXT, sorts TEXT, key TEXT UNIQUE);
  ${VIEWS}`;

/** Each version so far has only added columns, which are null in the rows of older files. */
const ADDED_COLUMNS = [
  { version: 2, table: "run", columns: ["coverage"] },
  { version: 2, table: "eclass", columns: ["sort"] },
  { version: 2, table: "candidate", columns: ["condition", "sorts"] },
  { version: 2, table: "rule", columns: ["condition", "sorts"] },
  { version: 2, table: "prior", columns: ["condition", "sorts", "key"] },
  { version: 3, table: "stage", columns: ["note"] },
];

export const VIEW_NAMES: string[] = Array.from(
  VIEWS.matchAll(/CREATE VIEW (\w+)/g),
  ([, name]) => name,
);

/** By table, the columns that a file of this version lacks. */
function missingColumns(version: number): [table: string, columns: string[]][] {
  const added = ADDED_COLUMNS.filter((change) => change.version > version);
  return Array.from(
    Map.groupBy(added, ({ table }) => table),
    ([table, changes]) => [table, changes.flatMap(({ columns }) => columns)],
  );
}

/**
 * Shows an older file as one of today's version, and does not touch it: temporary views hide the
 * tables that have gained columns, and the views on those.
 */
export function shownAsCurrent(version: number): string {
  const tables = missingColumns(version).map(([table, columns]) =>
    `CREATE TEMP VIEW ${table} AS
       SELECT *, ${columns.map((column) => `NULL AS ${column}`)} FROM main.${table};`
  );
  return [...tables, VIEWS.replaceAll("CREATE VIEW", "CREATE TEMP VIEW")].join("\n");
}

/** Brings an older file to today's version, so that its run can be resumed. */
export function migration(version: number): string {
  return [
    ...VIEW_NAMES.map((view) => `DROP VIEW ${view};`),
    ...missingColumns(version).flatMap(([table, columns]) =>
      columns.map((column) => `ALTER TABLE ${table} ADD ${column} TEXT;`)
    ),
    VIEWS,
    `PRAGMA user_version = ${FORMAT_VERSION};`,
  ].join("\n");
}
