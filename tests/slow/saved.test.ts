import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { describe, it } from "node:test";
import Database from "better-sqlite3";
import { ENUMO, ROOT, workspace } from "../support/cli.ts";

const { directory, path, write, read, run, ok, no, json, refused, start } = workspace();
const query = (file, sql) => json("sql", file, sql);
const bytes = (name) => Deno.readFileSync(path(name));

write(
  "recipe.ts",
  `
  import { Workload } from "enumo";
  export default async (run) => {
    await run.infer("pairs", Workload.of("V (OP V V)").plug("OP", "+ *").plug("V", "a b 0 1"));
    await run.infer("more", Workload.of("(+ (+ a 0) b) (+ b a) 0 (== a 4242) (- a a) (- (* a b) (* a b))"));
  };`,
);
const SMALL = ["synth", "--domain", "halide", "--recipe", "recipe.ts"];
const smallRules = ok(...SMALL, "--db", "small.db");

describe("a run file", () => {
  it("is one plain SQLite file that says what it is", () => {
    assert.deepEqual(
      [...Deno.readDirSync(directory)].map(({ name }) => name).filter((n) => n.startsWith("small")),
      ["small.db"],
    );
    const db = new Database(path("small.db"), { readonly: true });
    assert.deepEqual(
      ["application_id", "user_version", "journal_mode"].map((p) => db.pragma(p, { simple: true })),
      [0x454e554d, 3, "delete"],
    );
    db.close();
  });

  it("holds the rules that were printed, and each candidate's fate", () => {
    const rules = query("small.db", "SELECT lhs || ' ==> ' || rhs AS rule FROM rules").map((
      { rule },
    ) => rule);
    assert.equal(
      ok("convert", "--domain", "halide", write("saved.rules", rules.join("\n"))),
      smallRules,
    );
    assert.deepEqual(
      query("small.db", "SELECT lhs, witness FROM candidates WHERE fate = 'invalid'"),
      [{ lhs: "(== ?a 4242)", witness: '{"?a":"4242"}' }],
    );
  });

  it("has views that agree with one another", () => {
    const [counts] = query(
      "small.db",
      `SELECT
      (SELECT count(*) FROM terms) - (SELECT total(terms) FROM stages) AS terms,
      (SELECT count(*) FROM terms t WHERE NOT EXISTS (SELECT 1 FROM eclasses c WHERE (c.egraph, c.id) = (t.egraph, t.eclass))) AS classes,
      (SELECT count(*) FROM enodes n, json_each(n.children) k WHERE (n.egraph, k.value) NOT IN (SELECT egraph, id FROM eclasses)) AS children,
      (SELECT count(*) FROM union_find WHERE (egraph, leader) NOT IN (SELECT egraph, id FROM eclasses)) AS leaders,
      (SELECT count(*) > 0 FROM union_find WHERE id <> leader) AS merges`,
    );
    assert.deepEqual(counts, { terms: 0, classes: 0, children: 0, leaders: 0, merges: 1 });
  });

  it("is not overwritten without --force, nor by --out", () => {
    const before = bytes("small.db");
    assert.match(refused(...SMALL, "--db", "small.db"), /small.db: it holds a run already/);
    assert.match(refused("report", "small.db", "--out", "./small.db"), /this is the run file/);
    assert.deepEqual(bytes("small.db"), before);
    ok("synth", "--domain", "bool", "--atoms", "3", "--db", write("copy.db", before), "--force");
    assert.deepEqual(query("copy.db", "SELECT domain, status FROM runs"), [{
      domain: "bool",
      status: "complete",
    }]);
  });

  const edited = (change) => {
    const copy = bytes("small.db");
    return change(copy) ?? copy;
  };
  const UNUSABLE = {
    "text": [new TextEncoder().encode("my notes"), /not an Enumo run file/],
    "foreign": [
      edited((b) => void b.fill(0, 68, 72)),
      /an SQLite database, but not an Enumo run file/,
    ],
    "newer": [edited((b) => void (b[63] = 4)), /newer Enumo/],
    "cut short": [edited((b) => b.slice(0, b.length / 2)), /damaged/],
    "overwritten": [edited((b) => void b.fill(255, 3 * 4096, 5 * 4096)), /damaged/],
  };
  for (const [name, [content, message]] of Object.entries(UNUSABLE)) {
    it(`that is ${name} is refused by name, and left as it was`, () => {
      write("other.db", content);
      for (
        const args of [["sql", "other.db", "SELECT 1"], [...SMALL, "--db", "other.db", "--force"]]
      ) {
        assert.match(refused(...args), new RegExp(`other.db: .*${message.source}`));
      }
      assert.deepEqual(bytes("other.db"), content);
    });
  }
});

describe("sql", () => {
  it("only reads", () => {
    for (
      const sql of [
        "DELETE FROM rule",
        "DELETE FROM rule RETURNING *",
        "VACUUM INTO 'x.db'",
        "ATTACH 'x.db' AS x",
      ]
    ) {
      assert.match(refused("sql", "small.db", sql), /read-only/);
    }
    assert.match(refused("sql", "small.db", "SELECT 1; SELECT 2"), /one query/);
    assert.match(refused("sql", "small.db", "SELECT * FROM absent"), /no such table: absent/);
  });

  it("keeps text as text in CSV, and integers whole in JSON", () => {
    const sql = `SELECT '=1+1' a, '-1' b, -1 c, '1/2' d, 'say "x", y' e, 9007199254740993 f`;
    assert.equal(
      run(["sql", "small.db", "--csv"], { input: sql }).stdout,
      `a,b,c,d,e,f\n'=1+1,'-1,-1,'1/2,"say ""x"", y",9007199254740993\n`,
    );
    assert.match(ok("sql", "small.db", sql, "--json"), /"f": 9007199254740993/);
  });

  it("runs each query of the manual", () => {
    ok("synth", "--domain", "exponential", "--recipe", "paper", "--db", "run.db");
    const queries = [
      ...Deno.readTextFileSync(`${ROOT}docs/queries.md`).matchAll(/```sql\n([^]*?)```/g),
    ];
    assert.equal(queries.length, 10);
    for (const [, sql] of queries) assert.ok(query("run.db", sql).length > 0, sql);
  });
});

describe("match", () => {
  it("finds each binding, and prints a join that does the same", () => {
    const args = ["match", "small.db", "(+ ?x ?x)", "--stage", "pairs"];
    assert.deepEqual(json(...args).map((row) => row["?x"]).sort(), ["0", "1", "a", "b"]);
    assert.deepEqual(query("small.db", ok(...args, "--sql")), json(...args));
  });

  it("matches modulo merges, and exits with 1 if nothing does", () => {
    assert.equal(json("match", "small.db", "(+ (+ (+ ?x 0) 0) b)", "--stage", "2")[0]["?x"], "a");
    no("match", "small.db", "(min ?a ?b)");
    assert.match(refused("match", "small.db", "?a", "--stage", "9"), /no stage "9"[^]*1 {2}pairs/);
  });
});

describe("why", () => {
  const CASES = {
    "(+ ?x ?y) ==> (+ ?y ?x)": "chosen",
    "(== ?a 4242) ==> 0": "refuted",
    "(* ?a 2) ==> ?a": "refuted",
    "(+ 1 ?a) ==> (+ ?a 1)": "redundant",
    "(+ (+ ?a 0) ?b) ==> (+ ?b ?a)": "merged",
    "(min ?a ?a) ==> ?a": "never-enumerated",
  };
  for (const [rule, reason] of Object.entries(CASES)) {
    it(`says "${reason}" of ${rule}`, () =>
      assert.equal(json("why", "small.db", rule).reason, reason));
  }

  it("names the rules that an absent one follows from", () => {
    assert.match(
      ok("why", "small.db", "(+ 1 ?a) ==> (+ ?a 1)"),
      /follows from:\n {4}\(\+ \?a \?b\) ==> \(\+ \?b \?a\)\n {2}in these steps:/,
    );
  });

  it("says when a limit kept the sides apart", () => {
    write(
      "short.ts",
      `import { Workload } from "enumo";
      export default (run) => run.fastForward("short", Workload.of("(sin (- PI a)) (sin a)"), { limits: { iterations: 1 } });`,
    );
    ok("synth", "--domain", "trig", "--recipe", "short.ts", "--db", "short.db");
    assert.match(ok("why", "short.db", "(sin (- PI ?a)) ==> (sin ?a)"), /limit on iterations/);
    assert.deepEqual(query("short.db", "SELECT role FROM egraphs").map(({ role }) => role), [
      "compressed",
      "grown",
      "merged",
    ]);
  });
});

describe("graph", () => {
  it("gives a closed neighbourhood of the root in egraph-serialize's form", () => {
    const { nodes, root_eclasses } = JSON.parse(
      ok("graph", "small.db", "--root", "(+ b a)", "--format", "json", "--limit", "3"),
    );
    const all = Object.values(nodes);
    assert.ok(
      all.length < 6 && all.every(({ children }) => children.every((child) => child in nodes)),
    );
    assert.equal(all.find(({ eclass }) => eclass === root_eclasses[0]).op, "+");
    assert.match(
      refused("graph", "small.db", "--root", "(min a b)"),
      /no e-graph that holds \(min a b\)/,
    );
  });
});

describe("operators with hostile names", () => {
  it("stay text in SQL, DOT, SVG and HTML", () => {
    const [sql, html] = ["'; DROP TABLE enodes; --", "</script><script>"];
    const operators = [sql, html, 'q"\\N'].map((name) =>
      `${JSON.stringify(name)}: { arity: 1, evaluate: (a) => a }`
    );
    write(
      "odd.ts",
      `export default { name: "<b>odd", values: [0, 1], operators: { ${operators} } };`,
    );
    ok("synth", "--domain", "odd.ts", "--atoms", "2", "--vars", "1", "--db", "odd.db");
    assert.equal(json("match", "odd.db", `(${JSON.stringify(sql)} ?x)`).length, 1);
    assert.equal(json("why", "odd.db", `(${JSON.stringify(sql)} ?x) ==> ?x`).reason, "chosen");
    const svg = ok("graph", "odd.db", "--format", "svg");
    assert.ok(svg.includes("&lt;/script&gt;&lt;script&gt;") && svg.includes("q&quot;\\N"));
    const page = ok("report", "odd.db");
    assert.deepEqual([page.match(/<script/g).length, page.includes("<b>")], [2, false]);
  });
});

describe("an interrupted run", () => {
  const LONG = ["synth", "--domain", "trig"];
  const unbroken = ok(...LONG);

  it("ends with the same bytes, however often and whenever it is killed", async () => {
    for (
      const [stage, delay, signal] of [[1, 0, "SIGKILL"], [4, 7, "SIGINT"], [9, 23, "SIGKILL"], [
        15,
        51,
        "SIGKILL",
      ]]
    ) {
      const { child, saw, ended } = start([...LONG, "--db", "killed.db", "--resume"]);
      await saw(new RegExp(`^${stage}\\. `, "m"));
      setTimeout(() => child.kill(signal), delay);
      await ended;
      assert.ok(query("killed.db", "SELECT stages FROM runs")[0].stages >= stage);
    }
    const { stdout, stderr } = run([...LONG, "--db", "killed.db", "--resume"]);
    assert.equal(stdout, unbroken);
    assert.match(stderr, /^15\. .*\(saved\)$/m);
  });

  it("survives a disk that takes no more", () => {
    const script = `trap '' XFSZ; ulimit -f 600; exec "$@"`;
    const args = ["-c", script, "sh", Deno.execPath(), ...ENUMO, ...LONG, "--db", "full.db"];
    const { status, stderr } = spawnSync("sh", args, { cwd: directory, encoding: "utf8" });
    assert.equal(status, 2, stderr);
    assert.match(stderr, /full.db: .*--resume/);
    assert.equal(ok(...LONG, "--db", "full.db", "--resume"), unbroken);
  });

  it("lets readers in, and keeps a second writer out", async () => {
    write(
      "waits.ts",
      read("recipe.ts").replace(
        'await run.infer("more"',
        'await Deno.stdin.read(new Uint8Array(1)); await run.infer("more"',
      ),
    );
    const args = ["synth", "--domain", "halide", "--recipe", "waits.ts", "--db", "live.db"];
    const { child, saw, ended } = start(args);
    await saw(/^1\. /m);
    assert.deepEqual(query("live.db", "SELECT status, stages FROM runs"), [{
      status: "running",
      stages: 1,
    }]);
    for (const flag of ["--resume", "--force"]) {
      assert.match(refused(...args, flag), /another process is writing/);
    }
    child.stdin.end();
    assert.equal((await ended).stdout, smallRules);
  });

  it("is not resumed with other settings", () => {
    const resume = (...args) => refused(...args, "--db", "killed.db", "--resume");
    assert.match(resume(...LONG, "--recipe", "paper"), /recipe was full, and is paper now/);
    assert.match(
      resume("synth", "--domain", "exponential"),
      /domain was trig, and is exponential now/,
    );
    assert.match(
      resume(...LONG, "--prior", write("prior.rules", "(sin 0) ==> 0")),
      /--prior was 0 rules/,
    );
    const fromFile = (
      terms,
    ) => [
      "synth",
      "--domain",
      "bool",
      "--workload",
      write("w.txt", terms),
      "--db",
      "w.db",
      "--resume",
    ];
    ok(...fromFile("a (& a a)"));
    assert.match(refused(...fromFile("a (| a a)")), /stage 1, "workload", has another workload/);
  });
});
