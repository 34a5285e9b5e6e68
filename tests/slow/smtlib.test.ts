import assert from "node:assert/strict";
import { describe, it } from "node:test";
import * as fc from "fast-check";
import { FLOAT_THEORY } from "../../engine/smt/smtlib/floats.ts";
import { THEORIES } from "../../engine/smt/smtlib/theories.ts";
import { checkDomain, domainFromSmtLib, explore, InputError, Source } from "../../mod.ts";
import { ROOT, workspace } from "../support/cli.ts";
import { rule, seeded } from "../support/terms.ts";

const { write, ok, json } = workspace();
const example = (name) => domainFromSmtLib(Source.read(`${ROOT}examples/${name}.smt2`));
const status = async (domain, text) => (await rule(domain, text).validate(domain)).status;

describe("the compiled evaluator", () => {
  const SORTS = { B: "Bool", I: "Int", R: "Real", V: "(_ BitVec 5)", O: "(Option Int)" };
  const all = (names, args) => names.split(" ").map((name) => `(${name} ${args})`);
  /** For each sort, forms in which capitals stand for terms of a sort. */
  const FORMS = {
    B: [
      ...all("and or xor => = distinct", "B B B"),
      ...all("< <= > >= = distinct", "I I I"),
      ...all("< <= > >= =", "R R"),
      ...all("bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge =", "V V"),
      ...all("bvuaddo bvsaddo bvusubo bvssubo bvumulo bvsmulo bvsdivo", "V V"),
      "(bvnego V)",
      ...["(not B)", "(is_int R)", "((_ divisible 3) I)", "((_ is some) O)", "(= O O)"],
    ],
    I: [
      ...all("+ - * div", "I I I"),
      ...all("mod div", "I I"),
      ...[
        "(- I)",
        "(abs I)",
        "(to_int R)",
        ...all("bv2nat ubv_to_int sbv_to_int", "V"),
        "(ite B I I)",
        "(get O)",
        "(let ((i I) (j i)) (- i j))",
        "(match O ((none I) ((some i) I)))",
      ],
    ],
    R: [...all("+ - * /", "R R"), "(- R)", "(to_real I)", "(+ R I 0.5)"],
    V: [
      ...all(
        "bvand bvor bvxor bvnand bvnor bvxnor bvadd bvsub bvmul bvudiv bvurem bvsdiv bvsrem bvsmod bvshl bvlshr bvashr",
        "V V",
      ),
      ...[
        "(bvnot V)",
        "(bvneg V)",
        "((_ rotate_left 7) V)",
        "((_ rotate_right 2) V)",
        "((_ int2bv 5) I)",
        "((_ int_to_bv 5) I)",
        "((_ repeat 5) (bvcomp V V))",
      ],
      ...[
        "((_ extract 7 3) (concat V V))",
        "((_ sign_extend 2) ((_ extract 2 0) V))",
        "((_ zero_extend 3) ((_ extract 4 3) V))",
      ],
    ],
    O: ["(some I)", "(ite B O (as none (Option Int)))"],
  };

  // Floats have a test of their own.
  it("is tried on every function of the theories", () => {
    const used = new Set(Object.values(FORMS).flat().join(" ").split(/[\s()]+/));
    assert.deepEqual(
      [...THEORIES.keys()].filter((name) => !used.has(name) && !(name in FLOAT_THEORY)),
      [],
    );
  });

  it("agrees with Z3 on generated definitions", async () => {
    const picks = await fc.sample(fc.nat(), seeded(2000));
    const fill = (form, depth) =>
      form.replace(/(?<=[ (])[BIRVO](?=[ )])/g, (sort) => {
        const n = picks.pop();
        return depth > 0 && n % 3 === 0
          ? fill(FORMS[sort][(n >> 2) % FORMS[sort].length], depth - 1)
          : `${sort.toLowerCase()}${n % 2 ? "" : "2"}`;
      });
    const definitions = Object.entries(FORMS).flatMap(([sort, forms]) =>
      forms.flatMap((form) =>
        [0, 1].map((
          depth,
        ) => [
          sort,
          depth ? fill(form, 1) : form.replace(
            /(?<=[ (])[BIRVO](?=[ )])/g,
            (s, at) => s.toLowerCase() + (form.indexOf(` ${s}`) + 1 === at ? "" : "2"),
          ),
        ])
      )
    ).map(([sort, body], n) => {
      const names = [...new Set(body.match(/(?<=[ (])[birvo]2?(?=[ )])/g))];
      return `(define-fun f${n} (${
        names.map((name) => `(${name} ${SORTS[name[0].toUpperCase()]})`).join(" ")
      }) ${SORTS[sort]} ${body})`;
    });
    const domain = domainFromSmtLib(
      `(declare-datatypes ((Option 1)) ((par (T) ((none) (some (get T))))))\n${
        definitions.join("\n")
      }`,
    );
    assert.ok(domain.operators.length > 150);
    assert.deepEqual((await checkDomain(domain)).problems, []);
  });
});

describe("a language in SMT-LIB", () => {
  it("has examples of at most 25 lines that give their laws", async () => {
    const LAWS = {
      saturating: "(subs ?a (subs ?a ?b)) ==> (min ?a ?b)",
      nullable: "(COALESCE NULL ?a) ==> ?a",
      matrices: "(mmul (mmul ?a I) ?b) ==> (mmul ?a ?b)",
    };
    for (const [name, law] of Object.entries(LAWS)) {
      assert.ok(
        Deno.readTextFileSync(`${ROOT}examples/${name}.smt2`).trimEnd().split("\n").length <= 25,
      );
      const domain = example(name);
      assert.ok((await explore(domain, { budget: 40 })).canDerive(rule(domain, law)), name);
    }
  });

  it("gives witnesses and conditions in its own values", async () => {
    const [sql, matrices] = [example("nullable"), example("matrices")];
    assert.deepEqual((await rule(sql, "(EQ ?a ?a) ==> TRUE").validate(sql)).witness, {
      "?a": "NULL",
    });
    assert.equal(await status(sql, "(EQ ?a ?a) ==> TRUE if (NOT (ISNULL ?a))"), "valid");
    assert.deepEqual(
      (await rule(sql, "(EQ ?a ?a) ==> FALSE if (EQ (PLUS ?a ?a) 987654)").validate(sql)).witness,
      { "?a": "493827" },
    );
    assert.match(
      (await rule(matrices, "(mmul ?a ?b) ==> (mmul ?b ?a)").validate(matrices)).witness["?a"],
      /^mat\{.*\}$/,
    );
  });

  it("rests no verdict on a result that SMT-LIB leaves open", async () => {
    const text =
      "(define-fun quot ((a Int) (b Int)) Int (div a b))\n(define-fun ok ((a Int) (b Int)) Bool (distinct b 0))\n";
    assert.equal(await status(domainFromSmtLib(text), "(quot 0 ?a) ==> 0"), "unknown");
    assert.equal(await status(domainFromSmtLib(text), "(quot ?a 1) ==> ?a"), "valid");
    const partial = `${text}(set-info :enumo-defined "quot ok")\n`;
    assert.equal(await status(domainFromSmtLib(partial), "(quot 0 ?a) ==> 0"), "invalid");
    assert.equal(
      await status(
        domainFromSmtLib(`${partial}(set-info :enumo-agreement refines)`),
        "(quot 0 ?a) ==> 0",
      ),
      "valid",
    );
  });

  it("keeps the user's names, however odd, from Z3", async () => {
    const domain = domainFromSmtLib(
      "(define-fun v0 ((t0 Int)) Int t0) (define-fun |x) (assert false| ((a Int)) Int (+ a 1))",
    );
    assert.equal(await status(domain, '("x) (assert false" (v0 ?a)) ==> ?a'), "invalid");
    assert.doesNotMatch(domain.spec.solver.prelude, /\(assert/);
  });

  const doubling = Array.from(
    { length: 30 },
    (_, i) => `(define-fun f${i + 1} ((a Int)) Int (f${i} (f${i} a)))`,
  ).join(" ");
  const REFUSED = [
    ["(assert false)", /assert is not supported/],
    ["(declare-fun g (Int) Int)", /declare-fun is not supported/],
    ["(define-fun-rec g ((a Int)) Int (g a))", /define-fun-rec is not supported/],
    ["(declare-datatype L ((nil) (cons (tail L))))", /recursive sorts such as L/],
    ["(define-fun g ((a String)) Int 0)", /the sort String is not supported/],
    ["(define-fun g ((a Int)) Bool (forall ((b Int)) (< a b)))", /forall is not supported/],
    ["(define-fun g ((a Int)) Int (^ a 2))", /\^ is not defined/],
    ["(define-fun g ((a Int)) Int (< a 2))", /this is Bool, where Int belongs/],
    ["(set-info :enumo-helper f0)", /no such setting/],
    [doubling, /more steps/],
  ];
  for (const [line, message] of REFUSED) {
    it(`refuses at its line: ${line.slice(0, 50)}`, () =>
      assert.throws(
        () => domainFromSmtLib(`(define-fun f0 ((a Int)) Int a)\n${line}\n`),
        (error) => message.test(error.message) && error.place.line === 2,
      ));
  }

  it("meets any damage to a file with a domain or a clear error", async () => {
    const text = Deno.readTextFileSync(`${ROOT}examples/nullable.smt2`) +
      "(define-sort P (X) X) (define-fun g ((v (_ BitVec 4))) (P Bool) (let ((w ((_ extract 1 0) v))) (= w (_ bv1 2))))";
    const tokens = text.match(/;.*\n|[()]|[^\s()]+/g);
    await fc.assert(
      fc.property(
        fc.nat(tokens.length - 1),
        fc.constantFrom(...tokens, "()", "", "(_)", "(as)"),
        (at, token) => {
          try {
            domainFromSmtLib(tokens.with(at, token).join(" "));
          } catch (error) {
            if (!(error instanceof InputError)) throw error;
          }
        },
      ),
      seeded(1200),
    );
  });

  it("works from the starter, on two threads too", () => {
    ok("init", "mine.smt2");
    const rules = Array.from({ length: 130 }, (_, k) => `(max ?a (add ?a ${k})) ==> ?a`).join("\n");
    const { valid, invalid } = json(
      "verify",
      "-d",
      "mine.smt2",
      write("many.rules", rules),
      "--jobs",
      "2",
    );
    assert.deepEqual([valid, invalid], [1, 129]);
  });
});
