// Command lines that follow the manual of release 0.4.0, with the flags, exit codes and JSON fields
// that it promises.

import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { program } from "../../cli/main.ts";
import { ROOT, workspace } from "../support/cli.ts";

const { directory, write, run, ok, no, read, refused } = workspace();
const pinned = (name) => `${ROOT}tests/released/${name}`;

it("every command has its flags", () => {
  const shape = (flags) => flags.replace(/<.*>/, "<>");
  const released = JSON.parse(Deno.readTextFileSync(pinned("0.4.0/flags.json")));
  for (const [words, flags] of Object.entries(released)) {
    const command = words.split(" ")
      .reduce((outer, word) => outer.commands.find((inner) => inner.name() === word), program());
    const offered = command.options.map((option) => shape(option.flags));
    const lost = flags.split("; ").filter((flag) => flag && !offered.includes(shape(flag)));
    assert.deepEqual(lost, [], words);
  }
});

write("mixed.rules", "(& ?a ?a) ==> ?a  # name: same\n(& ?a ?b) ==> ?a\n");
write("good.rules", "(& ?a ?a) ==> ?a\n");
write("guarded.rules", "(abs ?a) ==> ?a if (< 5 ?a)\n(min ?a ?b) ==> ?b\n");
write("zero.rules", "(+ ?a 0) <=> ?a\n(+ (+ ?a 0) 0) ==> ?a\n(abs ?a) ==> ?a if (< 5 ?a)\n");
write("turning.rules", "(& ?a ?b) ==> (& ?b ?a)\n");
write("example.rules", "(add (add ?x 3) 4) ==> (add ?x 7)\n");
write("lists.rules", "(sum (reverse ?x)) ==> (sum ?x)\n");
write("some.terms", "(+ (abs 7) (+ x 0))\n");
write("bytes.terms", "(sub (add a b) b)\n");
write("some.costs", "+ 2\nliterals -128..127 0\nliterals 2\nvariables 1\n");
write("reply.txt", "(& ?a ?a) ==> ?a\n(& a a)\n");
write("enumo.names", "Div = /\nMul = *\nis_not_zero(?x) = (!= ?x 0)\n");
write(
  "rules.rs",
  `fn rules() -> Vec<Rewrite<Math, ()>> {
    vec![rw!("cancel"; "(Div (Mul ?a ?b) ?b)" => "?a" if is_not_zero("?b"))]
  }`,
);
for (const name of ["files/synth.db", "0.4.0/optimizer.mjs", "0.4.0/lists.ts"]) {
  Deno.copyFileSync(pinned(name), `${directory}/${name.split("/")[1]}`);
}

describe("a command has its exit code and its JSON fields:", () => {
  const each = (list, fields) => fields.split(" ").map((field) => `${list}.${field}`).join(" ");
  const RULES = "version domain size timings rules.lhs rules.rhs rules.bidirectional";
  const ENTRY = "rule file line";
  const COMMANDS = [
    [
      "synth --domain bool --ops & --budget 5 --both-ways --with-priors",
      0,
      `${RULES} rules.how recipe partial invalid unknown malformed stages coverage`,
    ],
    [
      "learn --domain i8 --terms bytes.terms --top 1 --jobs 1",
      0,
      `${RULES} partial terms skipped malformed stages ${each("cost", "given before after")} ` +
      each("rules", "entry terms saved before after operands"),
    ],
    [
      "generalize --domain i8 example.rules --jobs 1",
      0,
      `${RULES} generalized unchanged invalid unknown malformed examples.status examples.generalized`,
    ],
    [
      "minimize --domain bool mixed.rules --quick",
      0,
      `${RULES} kept redundant invalid unknown malformed ${each("rejected", `${ENTRY} status`)}`,
    ],
    [
      "minimize --domain int zero.rules --for some.terms",
      0,
      `gain ${each("dropped", `${ENTRY} reason`)}`,
    ],
    [
      "port --from bool --to bool mixed.rules",
      0,
      `${RULES} rules.name valid invalid unknown malformed ${each("rejected", ENTRY)}`,
    ],
    ["convert --domain int guarded.rules", 0, `${RULES} rules.condition`],
    [
      "verify --domain int guarded.rules --repair --jobs 1",
      1,
      "total valid invalid unknown malformed notJudged " +
      each("rules", `${ENTRY} status how witness values repair weaker weakest`),
    ],
    ["verify --domain int rules.rs --names enumo.names --strict", 0, "valid"],
    ["verify --domain lists.ts lists.rules --strict", 1, "bounded rules.why rules.bounded"],
    ["verify --domain lists.ts lists.rules --strict --allow-tested", 0, "bounded"],
    ["verify --domain bv2 --domain bool good.rules", 0, "domains"],
    [
      "verify --domain bool turning.rules --loops",
      1,
      each("loops", "status shadowed kind steps rules"),
    ],
    [
      "derive --domain int --rules guarded.rules --target guarded.rules --mode lhs --check",
      1,
      "derived total conflicts mode limits " +
      each("missing", `${ENTRY} reason witness steps.fault blame.rule blame.cause`),
    ],
    [
      "audit --domain bool --budget 60 --jobs 1 -- node optimizer.mjs",
      1,
      "tried partial failed known missed " +
      each("wrong", "term result witness values pattern terms repair"),
    ],
    [
      "simplify --domain int --rules zero.rules --costs some.costs x",
      0,
      "term atoms inputAtoms stop iterations nodes cost inputCost",
    ],
    [
      "simplify --domain int --rules zero.rules --terms some.terms --steps --scheduler egg",
      0,
      `atoms inputAtoms growth results.term ${each("results.steps", "term rule direction")}`,
    ],
    [
      [
        "simplify",
        "--domain",
        "bool",
        "--rules",
        "turning.rules",
        "--scheduler",
        "greedy",
        "(& x y)",
      ],
      1,
      "loop",
    ],
    [
      [
        "prove",
        "-d",
        "int",
        "--rules",
        "zero.rules",
        "--steps",
        "--assume",
        "(< 5 x)",
        "(abs x)",
        "x",
      ],
      0,
      "proved rules stop steps.conditions",
    ],
    ["prove --domain bool --rules good.rules x true", 1, "proved difference"],
    ["workload --domain bool --atoms 1", 0, "count terms"],
    [
      "llm rules --domain bool --reply reply.txt",
      0,
      `${RULES} candidates kept redundant invalid unknown malformed`,
    ],
    ["llm terms --domain bool --reply reply.txt", 0, "terms"],
    [["why", "synth.db", "(& ?a ?a) ==> ?a"], 0, "reason text stage"],
    [["sql", "synth.db", "SELECT name FROM stages"], 0, "name"],
  ];
  const has = (value, [field, ...rest]) =>
    field === undefined ||
    [value].flat().some((item) => item?.[field] !== undefined && has(item[field], rest));
  for (const [command, code, fields] of COMMANDS) {
    const args = Array.isArray(command) ? command : command.split(" ");
    it(args.join(" "), () => {
      const end = args.includes("--") ? args.indexOf("--") : args.length;
      const result = run(args.toSpliced(end, 0, "--json"));
      assert.equal(result.code, code, result.stderr);
      const output = JSON.parse(result.stdout);
      assert.deepEqual(fields.split(" ").filter((path) => !has(output, path.split("."))), []);
    });
  }
});

it("bad input has exit code 2, and its place", () => {
  write("bad.rules", "(& ?a) ==> ?a\n");
  assert.match(refused("convert", "--domain", "bool", "bad.rules"), /bad\.rules:1:2/);
});

it("a saved run is matched, drawn and reported", () => {
  assert.match(ok("match", "synth.db", "(& ?x ?x)", "--csv"), /\?x/);
  assert.ok(JSON.parse(ok("graph", "synth.db", "--root", "a", "--format", "json")).nodes);
  ok("report", "synth.db", "--out", "report.html");
  assert.match(read("report.html"), /<html/);
});

describe("the examples of the tutorial", () => {
  const example = (name) => pinned(`0.4.0/${name}`);

  it("fast-forward to hyperbolic identities", () => {
    const found = ok("synth", "--domain", example("hyperbolic.ts"));
    assert.ok(found.includes("(cosh (~ ?a)) <=> (cosh ?a)\n"));
  });

  it("describe a language with NULL, in TypeScript and in SMT-LIB", () => {
    write("null.rules", "(NOT (NOT ?p)) ==> ?p\n(OR ?p (NOT ?p)) ==> TRUE\n");
    assert.match(ok("check-domain", "--domain", example("nullable.ts")), /0 problems/);
    assert.match(
      no("verify", "--domain", example("nullable.smt2"), "null.rules"),
      /1 valid, 1 invalid/,
    );
  });
});
