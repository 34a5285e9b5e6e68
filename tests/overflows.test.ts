import assert from "node:assert/strict";
import { it } from "node:test";
import { asIntegers } from "../engine/prove/as_integers.ts";
import { Solver } from "../engine/prove/solver.ts";
import { parseQuery } from "../engine/smt/smt_term.ts";
import { THEORIES } from "../engine/smt/smtlib/theories.ts";
import { bitVec } from "../engine/smt/smtlib/types.ts";
import { domainFromSmtLib } from "../mod.ts";
import { rule } from "./support/terms.ts";

const BINARY = ["bvuaddo", "bvsaddo", "bvusubo", "bvssubo", "bvumulo", "bvsmulo", "bvsdivo"];

it("SMT-LIB 2.7's functions are evaluated, spelled out and said in integers as Z3 understands them", async () => {
  using solver = new Solver({});
  for (const width of [1, 2, 3]) {
    const values = Array.from({ length: 2 ** width }, (_, n) => BigInt(n));
    for (const name of [...BINARY, "bvnego", "ubv_to_int", "sbv_to_int"]) {
      const inputs = BINARY.includes(name)
        ? values.flatMap((s) => values.map((t) => [s, t]))
        : values.map((s) => [s]);
      const { run, spell } = THEORIES.get(name)!(inputs[0].map(() => bitVec(width)), [])!;
      const claims = inputs.map((input) => {
        const args = input.map((n) => `(_ bv${n} ${width})`);
        const result = String(run(...input)).replace(/^-(\d+)/, "(- $1)");
        return {
          native: `(= (${name} ${args.join(" ")}) ${result})`,
          spelled: `(= ${spell!(args)} ${result})`,
        };
      });
      const all = (part: "native" | "spelled") => claims.map((claim) => claim[part]).join(" ");
      const query = (part: "native" | "spelled") =>
        parseQuery(`(declare-const v0 (_ BitVec 1)) (assert (not (and ${all(part)})))`);
      for (const form of [query("native"), query("spelled"), asIntegers(query("spelled"))!]) {
        assert.equal((await solver.check(form, 0)).status, "unsat", `${name} at ${width} bits`);
      }
    }
  }
});

it("rules about overflows and conversions are proved and refuted", async () => {
  const domain = domainFromSmtLib(`
    (define-sort W () (_ BitVec 16))
    (define-fun add ((s W) (t W)) W (bvadd s t))
    (define-fun below ((s W) (t W)) Bool (bvult s t))
    (define-fun carries ((s W) (t W)) Bool (bvuaddo t s))
    (define-fun overflows ((s W) (t W)) Bool (bvsaddo s t))
    (define-fun doubles ((s W)) Bool (bvsmulo s #x0002))
    (define-fun signed ((s W)) Int (sbv_to_int s))
    (define-fun unsigned ((s W)) Int (ubv_to_int s))
    (define-fun wrap ((n Int)) W ((_ int_to_bv 16) n))`);
  for (
    const [text, status] of [
      ["(carries ?a ?b) ==> (below (add ?a ?b) ?a)", "valid"],
      ["(carries ?a ?b) ==> (overflows ?a ?b)", "invalid"],
      ["(doubles ?a) ==> (overflows ?a ?a)", "valid"],
      ["(wrap (signed ?a)) ==> ?a", "valid"],
      ["(signed (wrap -1)) ==> -1", "valid"],
      ["(signed ?a) ==> (unsigned ?a)", "invalid"],
    ]
  ) assert.equal((await rule(domain, text).validate(domain)).status, status, text);
});
