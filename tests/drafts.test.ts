import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join } from "node:path";
import { after, describe, it } from "node:test";
import { readFile } from "../engine/formats/read_file.ts";
import { draftNames, type Values } from "../engine/internal.ts";
import { loadDomain, Names, refute, Source, verify } from "../mod.ts";

const root = mkdtempSync(join(tmpdir(), "enumo-drafts-"));
after(() => rmSync(root, { recursive: true }));
let count = 0;

const DOMAINS = {
  truth: "bool",
  integers: "int",
  reals: "real",
  instructions: "wasm",
  relations: "sql",
};
const domainFor = async ({ kind, width }: Values) =>
  (await loadDomain(kind === "words" ? `i${width}` : DOMAINS[kind])).domain;

/** Drafts names for a project. `outcomes` has, for each rule in turn, what samples say of it. */
async function drafted(files: Record<string, string>) {
  const directory = join(root, `${count++}`);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(directory, name)), { recursive: true });
    writeFileSync(join(directory, name), text);
  }
  const draft = await draftNames([directory], { domain: domainFor, oneLanguage: true });
  const names = new Names(draft.domain).read(new Source(draft.text));
  const outcomes = draft.files.flatMap((path) => readFile(Source.read(path), names).rules).map((
    { entries },
  ) =>
    entries.length === 0
      ? "unread"
      : entries.some(({ rule }) => refute(draft.domain, rule))
      ? "false"
      : "holds"
  );
  assert.deepEqual(names.idle, []);
  return { ...draft, name: draft.domain.name, outcomes: outcomes.join(" ") };
}

const rules = (...lines: string[]) =>
  `fn rules() -> Vec<Rewrite<L, A>> { vec![\n${
    lines.map((line) => `rw!("r"; ${line}),\n`).join("")
  }] }\n`;
const language = (variants: string) => `define_language! { enum L { ${variants} } }\n`;
const folder = (arms: string) =>
  `impl Analysis<L> for A { type Data = Option<i64>;
    fn make(egraph: &EGraph, node: &L) -> Self::Data {
      let x = |i: &Id| egraph[*i].data;
      Some(match node { ${arms} _ => return None })
    } }\n`;

describe("a folder as a whole", () => {
  const head = language(`Num(i64), "+" = Add([Id; 2]), "-" = Sub([Id; 2]), "max" = Max([Id; 2]),`) +
    rules(`"(max ?a (+ ?a 1))" => "(+ ?a 1)"`, `"(- ?a ?a)" => "0"`);
  const arms = "L::Num(n) => *n, L::Add([a, b]) => x(a)? + x(b)?,";
  const match = `match node { ${arms} _ => return None }`;
  const outcomesOf = async (code: string) => (await drafted({ "a.rs": head + code })).outcomes;

  it("gives no meaning if code changes the result of its match", async () => {
    for (
      const body of [
        `let r = ${match}; Some(r % P)`,
        `Some(${match} % P)`,
        `let r = ${match}; Some(r & mask(width))`,
        `Some(${match}) } fn modify(g: &mut G, id: Id) { g.add(L::Num(g[id].data? % P));`,
        `Some(${match}) } fn modify(g: &mut G, id: Id) { let c = g[id].data? & 255; g.add(L::Num(c));`,
        `Some(reduce(${match}))`,
        `let mut r: i64 = ${match}; r %= P; Some(r)`,
        `let r = Some(${match}); let s = r?; Some(s as i8 as i64)`,
        `let r = ${match}; if r > TOP { Some(TOP) } else { Some(r) }`,
        `Data { value: Some(${match}).map(|r| r & MASK), size }`,
        `eval(node).map(|r| r % P) } fn eval(node: &L) -> Option<i64> { Some(${match})`,
      ]
    ) assert.equal(await outcomesOf(`fn make(node: &L) -> D { ${body} }`), "unread holds", body);
  });

  it("gives no meaning if code changes the operands before its match", async () => {
    const folds = `Some(${match}) }`;
    for (
      const [before, more = ""] of [
        ["let x = |i: &Id| egraph[*i].data.map(|n| n % P);"],
        ["let x = |i: &Id| egraph[*i].data.map(|n| -n);"],
        ["let x = |i: &Id| Some(egraph[*i].data? as i8 as i64);"],
        ["let x = |i: &Id| egraph[*i].data.map(i64::abs);"],
        ["let x = |i: &Id| egraph[*i].data.map(cut);", "fn cut(n: i64) -> i64 { n & 255 }"],
        ["let raw = |i: &Id| Some(egraph[*i].data? >> 1); let x = |i: &Id| raw(i);"],
        ["", "fn x(i: &Id) -> Option<i64> { Some(VALUES[*i] % P) }"],
        ["let node = sorted(node);"],
        ["let mut node = node.clone(); node.children_mut().reverse();"],
      ]
    ) {
      const code = `fn make(node: &L) -> D { ${before} ${folds} ${more}`;
      assert.equal(await outcomesOf(code), "unread holds", code);
    }
    const passing = (lookup: string) =>
      outcomesOf(
        `fn make(node: &L) -> D { eval(node, |i| ${lookup}) } fn eval(node: &L, x: F) { ${folds}`,
      );
    assert.equal(await passing("Some(egraph[*i].data? % P)"), "unread holds");
    assert.equal(await passing("egraph[*i].data"), "holds holds");
    const plain =
      "let size = node.len() + 1; let x = |i: &Id| egraph[*i].data.as_ref().map(|d| d.0);";
    assert.equal(await outcomesOf(`fn make(node: &L) -> D { ${plain} ${folds}`), "holds holds");
  });

  it("keeps its meanings if the result is only handed on", async () => {
    for (
      const body of [
        `let r = ${match}; println!("{}", r + 1); Some(r)`,
        `let r: i64 = ${match}; if r > TOP { return None; } return Some(r);`,
        `Some(${match}) } fn modify(g: &mut G, id: Id) { let c = g[id].data?; g.add(L::Num(*c));`,
        `Some(${match}) } fn modify(g: &mut G, id: Id) { if all_set(id) { g.add(L::Num(-1)); }`,
        `let value = Some(${match}); Data { value, size: size + 1 }`,
        `Data { value: eval(node) } } fn eval(node: &L) -> Option<i64> { Some(${match})`,
      ]
    ) assert.equal(await outcomesOf(`fn make(node: &L) -> D { ${body} }`), "holds holds", body);
  });

  it("may cut words to their node's width", async () => {
    const wrapping = match.replace("x(a)? + x(b)?", "x(a)?.wrapping_add(x(b)?)");
    const cut = (result: string) =>
      outcomesOf(`fn make(node: &L) -> D { let r = ${wrapping}; ${result} }`);
    assert.equal(await cut("Some(r & mask(node.width))"), "false holds");
    assert.equal(await cut("let s = r & mask(node.width); Some(s % P)"), "unread holds");
  });

  it("gives no meaning to what a wildcard arm computes", async () => {
    for (
      const [rest, outcomes] of [
        ["_ => 0", "unread unread"],
        ["L::Max(_) => return None, other => more(other)?", "holds unread"],
        [
          "L::Max(_) => return None, L::Sub([a, b]) if a < b => x(a)? - x(b)?, _ => 1",
          "holds unread",
        ],
        ["_ => unreachable!()", "holds holds"],
      ]
    ) {
      const code = `fn make(node: &L) -> D { Some(match node { ${arms} ${rest} }) }`;
      assert.equal(await outcomesOf(code), outcomes, rest);
    }
  });
});

it("a draft lists the rules in files that it does not read", async () => {
  const { leftOut } = await drafted({
    "a.rs": language(`Num(i64), "+" = Add([Id; 2]),`) + rules(`"(+ ?a 0)" => "?a"`),
    "data/more.txt": "(+ ?a 1) ==> ?a\n",
    "notes.txt": "no rule here\n",
    "odd.rules": "use egg::*;\n(+ ?a 2) ==> ?a\n",
  });
  assert.deepEqual(leftOut.map(({ path }) => basename(path)).sort(), ["more.txt", "odd.rules"]);
});

it("a draft takes no scalar for a vector", async () => {
  const head = language(`Num(i64), "Vec" = Vec(Box<[Id]>), "VecAdd" = VecAdd([Id; 2]),`);
  for (
    const [rule, outcomes] of [
      [`"(Vec ?a ?a)" => "?a"`, "unread"],
      [`"(Vec 0 0)" => "0"`, "unread"],
      [`"(VecAdd ?v (Vec ?a ?a))" => "(VecAdd ?v ?a)"`, "unread"],
      [`"(Vec (Vec ?a ?b) ?b)" => "(Vec ?a ?b)"`, "unread"],
      [`"(VecAdd ?v (Vec 0 0))" => "?v"`, "holds"],
      [`"(Vec ?a)" => "?a"`, "unread"],
    ]
  ) assert.equal((await drafted({ "a.rs": head + rules(rule) })).outcomes, outcomes, rule);
});

describe("a draft's domain", () => {
  const split = rules(`"(/ (+ ?a ?b) ?c)" => "(+ (/ ?a ?c) (/ ?b ?c))"`);
  const operators = `"+" = Add([Id; 2]), "/" = Div([Id; 2]),`;

  it("follows the type of the literals, and not the rules", async () => {
    for (
      const [type, name, outcomes] of [
        ["i64", "int", "false"],
        ["u8", "i8", "false"],
        ["Constant", "real", "holds"],
      ]
    ) {
      const text = `type Constant = NotNan<f64>;\n${language(`Num(${type}), ${operators}`)}`;
      const draft = await drafted({ "src/lang.rs": text, "src/opt/rules.rs": split });
      assert.deepEqual([draft.name, draft.outcomes], [name, outcomes]);
    }
  });

  it("is logic where + and * are declared as connectives", async () => {
    const draft = await drafted({
      "a.rs": language(`Num(i32), "+" = Or([Id; 2]), "*" = And([Id; 2]), "!" = Not(Id),`) +
        rules(`"(+ ?a 1)" => "1"`, `"(* ?a (! ?a))" => "0"`, `"(+ ?a (* ?a ?b))" => "?b"`),
    });
    assert.deepEqual([draft.name, draft.outcomes], ["bool", "holds holds false"]);
  });

  it("is not logic where + stands beside |, or only beside if", async () => {
    const mixed = await drafted({
      "a.rs": rules(`"(+ (& ?a ?b) (| ?a ?b))" => "(+ ?a ?b)"`, `"(+ ?a ?a)" => "?a"`),
    });
    assert.deepEqual([mixed.name, mixed.outcomes], ["i32", "holds false"]);
    const powers = await drafted({ "a.rs": rules(`"(if ?p (* ?a ?a) (^ ?a 2))" => "(* ?a ?a)"`) });
    assert.deepEqual([powers.name, powers.outcomes], ["real", "holds"]);
  });

  it("is that of the language with the most rules, and the other files are named", async () => {
    const draft = await drafted({
      "a.egg": "(datatype B (And B B))\n(rewrite (And a a) a)",
      "b.egg":
        "(datatype M (Num i64) (Add M M))\n(rewrite (Add a b) (Add b a))\n(rewrite (Add a a) a)",
    });
    assert.deepEqual([draft.name, draft.outcomes], ["int", "holds false"]);
    assert.match(draft.leftOut[0].path, /a\.egg$/);
  });
});

describe("a drafted operator", () => {
  it("divides as its folder does", async () => {
    const quotients = rules(
      `"(/ -7 2)" => "-3"`,
      `"(/ -7 2)" => "-4"`,
      `"(/ 7 -2)" => "-4"`,
      `"(/ 7 -2)" => "-3"`,
    );
    for (
      const [code, outcomes] of [
        ["x(a)? / x(b)?", "holds false false holds"],
        ["x(a)?.checked_div(x(b)?)?", "holds false false holds"],
        ["x(a)?.div_euclid(x(b)?)", "false holds false holds"],
        ["x(a)?.div_floor(&x(b)?)", "false holds holds false"],
      ]
    ) {
      for (const shift of ["", `"<<" = Shl([Id; 2]),`]) {
        if (shift && code.includes("euclid")) continue;
        const draft = await drafted({
          "a.rs": language(`Num(i64), "/" = Div([Id; 2]), ${shift}`) +
            folder(`L::Div([a, b]) if x(b) != Some(0) => ${code},`) + quotients,
        });
        assert.equal(draft.outcomes, outcomes, code + shift);
      }
    }
  });

  it("takes a remainder that floors", async () => {
    for (const shift of ["", `"<<" = Shl([Id; 2]),`]) {
      const draft = await drafted({
        "a.rs": language(`Num(i64), "%" = FloorMod([Id; 2]), ${shift}`) +
          rules(
            ...['-7 2)" => "1', '7 -2)" => "-1', '-7 -2)" => "-1', '6 -2)" => "0'].map((rest) =>
              `"(% ${rest}"`
            ),
          ),
      });
      assert.equal(draft.outcomes, "holds holds holds holds");
    }
  });

  it("is signed where its folder is, though another is named as the signed one", async () => {
    const draft = await drafted({
      "a.egg": `(datatype E (Num i64) (Max E E) (Smax E E) (Shl E E))
        (rewrite (Max (Num a) (Num b)) (Num (max a b)))
        (rewrite (Max (Num -1) (Shl (Num 0) a)) (Num 0))`,
    });
    assert.deepEqual([draft.name, draft.outcomes], ["i64", "holds holds"]);
  });

  it("names a choice that the evidence leaves", async () => {
    const { text } = await drafted({
      "a.rs": language(`Num(i64), "/" = Div([Id; 2]),`) + rules(`"(/ ?a 1)" => "?a"`),
    });
    assert.match(text, /choice: it truncates.*\n# .*if it floors/);
  });

  it("gets no meaning without evidence, however well one would fit", async () => {
    const draft = await drafted({
      "a.rs": rules(
        `"(Frob ?a ?a)" => "?a"`,
        `"(Frob ?a ?b)" => "(Frob ?b ?a)"`,
        `"(VecMinus ?a 0)" => "?a"`,
      ),
    });
    assert.equal(draft.outcomes, "unread unread holds");
    assert.match(draft.text, /^# \(Frob \?a \?b\) = \?/m);
  });

  it("is not judged as the domain's own where its declaration or folder says otherwise", async () => {
    const draft = await drafted({
      "a.rs": language(
        `Num(i64), "+" = Concat([Id; 2]), "-" = Sub([Id; 2]), "*" = Mul([Id; 2]), "min" = Min([Id; 2]),`,
      ) +
        folder(
          `L::Sub([a, b]) => x(a)?.saturating_sub(x(b)?), L::Mul([a, b]) => x(a)? * x(b)?,
           L::Min([a, b]) => x(a)?.min(x(b)?),`,
        ) + rules(`"(+ ?a ?b)" => "(+ ?b ?a)"`, `"(- ?a 0)" => "?a"`, `"(* ?a 1)" => "?a"`),
    });
    assert.equal(draft.outcomes, "unread unread holds");
  });

  it("is not misled by an analysis of degrees, or by a slip in a rule that folds", async () => {
    const degrees = await drafted({
      "a.rs": language(`Num(i64), "+" = Add([Id; 2]), "*" = Mul([Id; 2]),`) +
        folder(`L::Add([a, b]) => x(a)?.max(x(b)?), L::Mul([a, b]) => x(a)? + x(b)?,`) +
        rules(`"(* ?a 1)" => "?a"`, `"(* ?a 0)" => "?a"`),
    });
    assert.equal(degrees.outcomes, "holds false");
    const slip = await drafted({
      "a.egg": `(datatype M (Num i64) (Sub M M) (Add M M))
        (rewrite (Sub (Num a) (Num b)) (Num (- b a))) (rewrite (Add (Num a) (Num b)) (Num (* a b)))`,
    });
    assert.equal(slip.outcomes, "false false");
  });

  it("works lane by lane, and shows a slip in any lane", async () => {
    const pack = (last: string) =>
      `"(Vec (+ ?a ?b) (+ ?c ?d))" => "(VecAdd (Vec ?a ?c) (Vec ?b ${last}))"`;
    const draft = await drafted({
      "a.rs": language(
        `Num(i64), "+" = Add([Id; 2]), "Vec" = Vec(Box<[Id]>), "VecAdd" = VecAdd([Id; 2]), "<<" = Rot([Id; 2]),`,
      ) + rules(pack("?d"), pack("?b"), `"(<< ?a 0)" => "?a"`),
    });
    assert.deepEqual([draft.name, draft.outcomes], ["int", "holds false unread"]);
  });

  it("reads 0 and 1 as truth values only where those belong", async () => {
    const draft = await drafted({
      "a.rs": language(`Num(i64), "+" = Add([Id; 2]), "<" = Lt([Id; 2]), "&&" = And([Id; 2]),`) +
        rules(
          `"(< ?a (+ ?a 1))" => "1"`,
          `"(&& ?p 1)" => "?p"`,
          `"(< ?a (+ ?a 0))" => "1"`,
          `"(< ?a ?a)" => "2"`,
        ),
    });
    assert.equal(draft.outcomes, "holds holds false unread");
  });

  it("knows gates by their names", async () => {
    const draft = await drafted({
      "a.rs": rules(
        `"(NAND3 ?a ?b ?c)" => "(INV (AND ?a (AND ?b ?c)))"`,
        `"(AOI21 ?a ?b ?c)" => "(NOR (AND ?a ?b) ?c)"`,
        `"(XNOR2_X1 ?a ?b)" => "(XOR ?a ?b)"`,
      ),
    });
    assert.equal(draft.outcomes, "holds holds false");
  });

  it("is found behind nested constructors, and with declarations in another file", async () => {
    const draft = await drafted({
      "schema.egg":
        `(datatype Ty (IntT)) (datatype Lit (Int i64) (Bool bool)) (datatype Op (Add) (Lt))
        (datatype E (Const Lit Ty) (Bop Op E E) (Shl E E) ; amount, value
          (Slt E E))`,
      "rules.egg": `(rewrite (Bop (Add) a (Const (Int 0) t)) a)
        (rewrite (Bop (Lt) a (Const (Int 0) t)) (Const (Bool false) t))
        (rewrite (Slt a (Const (Int 0) t)) (Const (Bool false) t))
        (rewrite (Shl (Const (Int 1) t) a) (Bop (Add) a a))`,
    });
    assert.equal(draft.outcomes, "holds holds false holds");
  });
});

describe("a folder's arm", () => {
  const withArms = (arms: string, ...lines: string[]) =>
    drafted({
      "a.rs": language(`Num(i64), "-" = Sub([Id; 2]), "gap" = Gap([Id; 2]),`) +
        folder(`L::Num(n) => *n, ${arms},`) + rules(...lines),
    });

  it("makes its operator unknown if it is not understood", async () => {
    for (
      const code of [
        "x(a)?.saturating_sub(x(b)?)",
        "x(a)?.checked_sub(x(b)?).unwrap_or(0)",
        "(x(a)? - x(b)?) % 97",
        "(x(a)? as i8 - x(b)? as i8) as i64",
        "{ let a = x(a)?.abs(); a - x(b)? }",
        "{ let (a, b) = (x(a)?, x(b)?); abs(a) - b }",
        "{ if x(a)? < 0 { return Some(0); } x(a)? - x(b)? }",
        "x(a)? - x(b)?, L::Sub(_) => 0",
      ]
    ) {
      const { outcomes, text } = await withArms(`L::Sub([a, b]) => ${code}`, `"(- ?a 0)" => "?a"`);
      assert.equal(outcomes, "unread", code);
      assert.match(text, /= unknown +# its folder computes .*x\(a\)/);
    }
  });

  it("is read through names that are bound again, and through a path", async () => {
    const swapped = "L::Gap([p, q]) => { let (q, p) = (x(p)?, x(q)?); p - q }";
    const gaps = await withArms(swapped, `"(gap 0 ?a)" => "?a"`, `"(gap ?a 0)" => "?a"`);
    assert.equal(gaps.outcomes, "holds false");
    const floor = "L::Gap([p, q]) => Integer::div_floor(&x(p)?, &x(q)?)";
    assert.equal((await withArms(floor, `"(gap -3 2)" => "-2"`)).outcomes, "holds");
  });

  it("says in which order a gate takes its inputs, and what + and * are on truth values", async () => {
    const { outcomes } = await drafted({
      "a.rs": language(
        `Bool(bool), "+" = Add([Id; 2]), "*" = Mul([Id; 2]), "mux" = Mux([Id; 3]), "bic" = Bic([Id; 2]),`,
      ) + folder(
        `L::Bool(v) => *v, L::Add([p, q]) => x(p) != x(q), L::Mul([p, q]) => x(p) && x(q),
         L::Mux([p, q, s]) => if x(s) { x(q) } else { x(p) }, L::Bic([p, q]) => !x(p) && x(q),`,
      ) + rules(
        `"(+ ?a ?a)" => "false"`,
        `"(* ?a ?a)" => "?a"`,
        `"(mux ?a ?b true)" => "?b"`,
        `"(bic ?a false)" => "?a"`,
      ),
    });
    assert.equal(outcomes, "holds holds holds false");
  });

  it("may be a rule of egglog that is more than a primitive", async () => {
    const { outcomes } = await drafted({
      "a.egg": `(datatype M (Num i64) (Add M M))
        (rewrite (Add (Num p) (Num q)) (Num (min 255 (+ p q)))) (rewrite (Add p (Num 0)) p)`,
    });
    assert.equal(outcomes, "unread unread");
  });
});

describe("a draft's files", () => {
  const main = language(`Num(i64), "+" = Add([Id; 2]), "Vec" = Vec(Box<[Id]>),`) +
    rules(`"(+ ?a 0)" => "?a"`, `"(+ 0 ?a)" => "?a"`);

  it("include those whose rules cannot be read, and those outside src", async () => {
    const { files, outcomes } = await drafted({
      "src/a.rs": main,
      "src/b.rs": `fn more() -> Vec<Rw> { vec![axiom("b", "(+ ?a 1)", "?a")] }`,
      "src/c.rs":
        `fn more() -> Vec<Rw> { vec![multi_rewrite!("c"; "?v = (+ ?a 1)" => "?v = ?a")] }`,
      "src/d.rs": "fn main() {}",
      "benches/e.rs": rules(`"(+ ?a 1)" => "?a"`),
    });
    assert.deepEqual(files.map((path) => path.at(-4)).sort(), ["a", "b", "c", "e"]);
    assert.match(outcomes, /false/);
  });

  it("fail verify if one is left out", async () => {
    const { domain, files, leftOut } = await drafted({
      "src/a.rs": main,
      "b.egg": "(datatype B (And B B))\n(rewrite (And a a) a)",
    });
    const { unjudged, passed } = await verify(domain, files, {
      unchecked: leftOut.map(({ path }) => path),
    });
    assert.deepEqual([unjudged.length, passed], [1, false]);
  });

  it("leave a rule that changes a vector's length not judged", async () => {
    const { outcomes } = await drafted({
      "a.rs": main,
      "b.rs": rules(`"(Vec 1 ?a ?a)" => "(Vec 1 ?a)"`),
    });
    assert.equal(outcomes, "holds holds unread");
  });
});

describe("a drafted guard", () => {
  const withGuard = (name: string, body: string) =>
    drafted({
      "a.rs": language(`Num(i64), "max" = Max([Id; 2]),`) + folder("") +
        `fn ${name}(var: &str) -> impl Fn(&mut EGraph, Id, &Subst) -> bool {
          let var = var.parse().unwrap();
          move |egraph, _, subst| ${body}
        }\n` + rules(...[2, 3, 4].map((n) => `"(max ?a ${n})" => "?a" if ${name}("?a")`)),
    });

  it("means what its body tests, whatever its name", async () => {
    for (
      const body of [
        "egraph[subst[var]].data.map_or(false, |n| n > 2)",
        "egraph[subst[var]].data.is_some_and(|n| n >= 3 && n != 9)",
        "if let Some(n) = &egraph[subst[var]].data { *n > 2 } else { false }",
        "match egraph[subst[var]].data { Some(n) => n - 1 > 1, None => false }",
        "egraph[subst[var]].data == Some(3)",
        "egraph[subst[var]].nodes.contains(&L::Num(3))",
        "egraph[subst[var]].nodes.iter().any(|node| matches!(node, L::Num(n) if *n > 2))",
        "{ let class = &egraph[subst[var]]; if !is_const(egraph, class) { return false; } const_eq(egraph, class, 3) }",
      ]
    ) assert.equal((await withGuard("is_negative", body)).outcomes, "holds holds false", body);
  });

  it("has no meaning if only a part of its body is understood, whatever its name", async () => {
    const body = "egraph[subst[var]].data.map_or(false, |n| n > 2 && lucky(n))";
    assert.equal((await withGuard("is_possible", body)).outcomes, "unread unread unread");
    assert.equal((await withGuard("is_positive", body)).outcomes, "unread unread unread");
  });

  it("says nothing of values if it compares e-classes, or looks only for a symbol", async () => {
    assert.equal((await withGuard("fine", "subst[var] != 2")).outcomes, "unread unread unread");
    const symbol = "!egraph[subst[var]].nodes.iter().any(|n| matches!(n, L::Symbol(_)))";
    assert.equal((await withGuard("fine", symbol)).outcomes, "false false false");
  });

  it("may be a table of egglog", async () => {
    const draft = await drafted({
      "a.egg": `(datatype E (Num BigRat) (Var String) (Add E E) (Div E E))
        (function lower-bound (E) BigRat :merge (max old new)) (relation nonzero (E)) (relation seen (E))
        (rule ((= e (Var v))) ((seen e)))
        (rule ((= e (Add a b)) (= x (lower-bound a)) (= y (lower-bound b))) ((set (lower-bound e) (+ x y))))
        (rule ((= e (Add a b)) (= x (lower-bound a))) ((set (lower-bound e) x)))
        (rule ((= e (Add a b)) (nonzero a) (nonzero b)) ((nonzero e)))
        (let zero (bigrat (bigint 0) (bigint 1)))
        (rule ((> (lower-bound e) zero)) ((nonzero e)))
        (rule ((>= (lower-bound e) zero)) ((nonzero e)))`,
    });
    assert.equal(draft.outcomes, "holds false false holds false");
  });
});

describe("an applier", () => {
  const withApplier = async (body: string, more = "") =>
    (await drafted({
      "a.rs": language(`Num(i64), "+" = Add([Id; 2]), "-" = Sub([Id; 2]),`) +
        `struct Flip { a: Var, b: Var }
        impl Applier<L, A> for Flip {
          ${more}
          fn apply_one(&self, egraph: &mut EGraph, eclass: Id, subst: &Subst, _: Ast, _: Symbol) -> Vec<Id> {
            let a = subst[self.a];
            let zero = egraph.add(L::Num(0));
            let minus = egraph.add(L::Sub([subst[self.b], a]));
            let new = egraph.add(L::Sub([zero, minus]));
            ${body}
          }
        }\n` + rules(
          `"(- ?x ?y)" => { Flip { a: "?x".parse().unwrap(), b: "?y".parse().unwrap() } }`,
          `"(- ?y ?x)" => { Flip { a: "?x".parse().unwrap(), b: "?y".parse().unwrap() } }`,
          `"(+ ?x 0)" => "?x"`,
        ),
    })).outcomes;
  const merge = "if egraph.union(eclass, new) { vec![new] } else { vec![] }";

  it("is read as the term that it adds", async () => {
    assert.equal(await withApplier(merge), "holds false holds");
    assert.equal(await withApplier("egraph.union(new, eclass); vec![new]"), "holds false holds");
    assert.equal(await withApplier(`let new = minus; ${merge}`), "false holds holds");
  });

  it("is not judged if it does anything else", async () => {
    for (
      const body of [
        `egraph.union(a, zero); ${merge}`,
        `let _ = egraph.union(a, zero); ${merge}`,
        `let other = merge_all(egraph); ${merge}`,
        `let mut new = new; new = a; ${merge}`,
        `let eclass = a; ${merge}`,
        `if big(a) { return vec![]; } ${merge}`,
        `#[cfg(fast)] let new = minus; ${merge}`,
        `let new = egraph.add(L::Num(egraph[a].data.width)); ${merge}`,
        "egraph.union(a, new); vec![new]",
        "vec![new]",
      ]
    ) assert.equal(await withApplier(body), "unread unread holds", body);
    assert.equal(
      await withApplier(merge, "fn apply_matches(&self) { other() }"),
      "unread unread holds",
    );
  });
});
