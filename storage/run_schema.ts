/** The format of a run file. The views are the public interface; the tables may change. */

/** "ENUM" in ASCII. */
export const APPLICATION_ID = 0x454e554d;
export const FORMAT_VERSION = 1;

export const RUN_SCHEMA = `
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${FORMAT_VERSION};

  CREATE TABLE run (
    id INTEGER PRIMARY KEY, domain TEXT NOT NULL, recipe TEXT, status TEXT NOT NULL,
    settings TEXT NOT NULL, language TEXT NOT NULL, version TEXT NOT NULL);
  CREATE TABLE stage (
    id INTEGER PRIMARY KEY, name TEXT, kind TEXT, terms INT, classes INT, stop TEXT,
    iteration_limit INT, node_limit INT, match_limit INT, seconds REAL, phases TEXT, inputs TEXT);
  CREATE TABLE workload (stage INT, id INT, term TEXT, PRIMARY KEY (stage, id)) WITHOUT ROWID;
  CREATE TABLE egraph (
    id INTEGER PRIMARY KEY, stage INT, role TEXT, nodes INT, classes INT, stop TEXT,
    iterations INT, peak_nodes INT);
  CREATE TABLE eclass (
    egraph INT, id INT, best TEXT, size INT, PRIMARY KEY (egraph, id)) WITHOUT ROWID;
  CREATE TABLE enode (
    egraph INT, eclass INT, op TEXT, children TEXT,
    PRIMARY KEY (egraph, eclass, op, children)) WITHOUT ROWID;
  CREATE TABLE merge (egraph INT, id INT, leader INT, PRIMARY KEY (egraph, id)) WITHOUT ROWID;
  CREATE TABLE seed (egraph INT, term INT, eclass INT, PRIMARY KEY (egraph, term)) WITHOUT ROWID;
  CREATE TABLE candidate (
    id INTEGER PRIMARY KEY, stage INT, lhs TEXT, rhs TEXT, fate TEXT, after TEXT, verdict TEXT);
  CREATE TABLE rule (
    id INTEGER PRIMARY KEY, key TEXT UNIQUE, lhs TEXT, rhs TEXT, stage INT, how TEXT);
  CREATE TABLE prior (id INTEGER PRIMARY KEY, lhs TEXT, rhs TEXT, UNIQUE (lhs, rhs));

  CREATE VIEW runs AS
    SELECT id, domain, recipe, status, settings, version,
      (SELECT count(*) FROM stage) AS stages,
      (SELECT count(*) FROM rule) AS rules,
      (SELECT total(seconds) FROM stage) AS seconds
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
  CREATE VIEW eclasses AS SELECT egraph, id, best, size FROM eclass;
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
      json_extract(verdict, '$.why') AS why
    FROM candidate;
  CREATE VIEW rules AS SELECT lhs, rhs, stage, how, id FROM rule;
  CREATE VIEW priors AS SELECT lhs, rhs FROM prior;`;
