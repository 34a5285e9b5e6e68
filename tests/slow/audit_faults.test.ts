import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { audit, defineDomain, int, machine, Ruleset, showTerm, simplify } from "../../mod.ts";
import { applying } from "../support/optimizer.ts";

const i32 = machine(32);

const faultsOf = (domain, optimizer, options) =>
  audit(domain, optimizer, { budget: 1200, jobs: 1, missed: false, ...options });
const patterns = (faults) =>
  faults.map(({ pattern }) => pattern.replace(/\?[xyzw]\b/g, "?v")).sort();

describe("known faults", () => {
  const halving = "(/ ?x 2) ==> ?x";

  it("accept their own fault, by its term or by its pattern, and no other", async () => {
    const first = await faultsOf(int, applying(int, halving, "(|| ?p ?q) ==> ?p"));
    const known = first.wrong.map(({ pattern }) => pattern);
    assert.equal(first.passed, false);
    assert.ok((await faultsOf(int, applying(int, halving, "(|| ?p ?q) ==> ?p"), { known })).passed);
    const later = await faultsOf(int, applying(int, halving, "(* ?x 2) ==> ?x"), {
      known: ["(/ x 2)", "(&&||| ?p ?q)"],
    });
    assert.deepEqual(patterns(later.wrong.filter(({ isKnown }) => !isKnown)), ["(* ?v 2)"]);
  });

  it("accept a fault in a part of their term, and not one that has grown wider", async () => {
    const passes = async (known, rule) =>
      (await faultsOf(int, applying(int, rule), { known: [known], budget: 400 })).passed;
    assert.equal(await passes("(+ (/ a a) 1)", "(/ ?x ?x) ==> 1"), true);
    assert.equal(await passes("(/ a a)", "(/ ?x ?y) ==> 1"), false);
    assert.equal(await passes("(/ a 2)", "(/ ?x ?y) ==> ?x"), false);
    assert.equal(await passes("(/ (* a b) b)", "(/ (* ?x ?y) ?z) ==> ?x"), false);
  });

  it("do not accept a crash on the term of a wrong rewrite", async () => {
    const crashing = (term) => {
      if (/\(\/ \S+ 2\)/.test(showTerm(term))) throw new Error("out of bounds within 2");
      return term;
    };
    const { failed, passed } = await faultsOf(int, crashing, { known: ["(/ ?x 2)"] });
    assert.deepEqual([patterns(failed), passed], [["(crashes (/ ?v 2))"], false]);
    assert.ok((await faultsOf(int, crashing, { known: [failed[0].pattern] })).passed);
  });
});

describe("what is tried", () => {
  it("a user's term goes to the solver, though its rewrite is no smaller", async () => {
    const optimizer = applying(
      i32,
      "(ult (add ?x 123457) 7654321) ==> (ule (add ?x 123457) 7654321)",
    );
    const terms = ["(ult (add x 123457) 7654321)"];
    const { wrong } = await faultsOf(i32, optimizer, { terms, budget: 1 });
    assert.deepEqual(wrong.map(({ witness }) => witness), [{ x: String(7654321 - 123457) }]);
  });

  it("an operator that takes only a literal gets one, and one that is declined is named", async () => {
    const wrongly = applying(int, "(% ?x 1) ==> ?x");
    const isTaken = (term) =>
      typeof term === "string" ||
      (term[0] !== "abs" && (term[0] !== "%" || /^-?\d+$/.test(term[2])) &&
        term.slice(1).every(isTaken));
    const optimizer = (term) => isTaken(term) ? wrongly(term) : undefined;
    const { wrong, tried } = await faultsOf(int, optimizer);
    assert.deepEqual([patterns(wrong), tried.leftOut], [["(% ?v 1)"], ["abs"]]);
    assert.ok(
      tried.operators["%"].changed > 0 && tried.operators["+"].changed < tried.operators["+"].sent,
    );
  });

  it("long sums are tried, and two operators on the same variables", async () => {
    const slips = [
      "(- (- ?x (- ?y ?z)) (- ?x ?w)) ==> (+ (- ?y ?z) ?w)",
      "(* (% ?x ?y) (/ ?y ?x)) ==> 0",
    ];
    const { wrong } = await faultsOf(int, applying(int, ...slips), { budget: 50_000 });
    assert.deepEqual(wrong.map(({ term }) => term[1]).sort(), ["*", "-"]);
  });

  it("round numbers are tried", async () => {
    const optimizer = applying(i32, "(urem ?x 10) ==> (and ?x 9)", "(mul 255 ?x) ==> (shl ?x 8)");
    const { wrong } = await faultsOf(i32, optimizer, { budget: 20_000 });
    assert.deepEqual(patterns(wrong), ["(mul 255 ?v)", "(urem ?v 10)"]);
  });

  it("an adapter that declines all that it leaves unchanged gets terms of a sane size", async () => {
    const rewrite = applying(int, "(> ?x ?y) ==> (< ?y ?x)");
    const optimizer = (term) => showTerm(term).includes("(> ") ? rewrite(term) : undefined;
    const { tried } = await faultsOf(int, optimizer, { budget: 3000 });
    assert.equal(tried.terms, 3000);
  });

  it("so does one that takes connectives, and no comparison", async () => {
    const optimizer = (term) => /\((?!&& |\|\| )/.test(showTerm(term)) ? undefined : term;
    assert.equal((await faultsOf(int, optimizer, { budget: 1500 })).tried.terms, 1500);
  });

  it("an optimizer that takes one operator of many is not taken for a small language", async () => {
    const optimizer = (term) => /\((?!abs )/.test(showTerm(term)) ? undefined : term;
    const { shortfall } = await faultsOf(int, optimizer, { budget: 5000 });
    assert.match(shortfall, /answered only \d+ terms, and an audit needs 1000/);
  });

  it("every corner of a domain is used", async () => {
    const corners = Array.from({ length: 30 }, (_, i) => BigInt(1000 * i));
    const domain = defineDomain({
      name: "many",
      corners,
      literal: (text) => /^\d+$/.test(text) ? BigInt(text) : undefined,
      operators: { add: { arity: 2, evaluate: (a, b) => a + b } },
    });
    const { wrong } = await faultsOf(domain, applying(domain, "(add ?x 29000) ==> ?x"), {
      budget: 100,
    });
    assert.deepEqual(patterns(wrong), ["(add ?v 29000)"]);
  });

  it("an audit fails if nearly all is declined, or if the time-out comes first", async () => {
    let asked = 0;
    const seldom = (term) => asked++ % 40 === 0 ? term : undefined;
    assert.match((await faultsOf(int, seldom)).shortfall, /declined \d+ of/);
    const late = await faultsOf(int, (term) => term, { timeout: 0 });
    assert.deepEqual([late.passed, late.partial], [false, true]);
  });
});

describe("variables with ranges", () => {
  /** Drops `(max x 0)` where x is at least `least`, and gives x back without its range. */
  const knowing = (least) => (term) => {
    const [, name, low] = /^\(max (\w):(-?\d+)\.\.\S* 0\)$/.exec(showTerm(term)) ?? [];
    return Number(low) >= least ? `${name}\tmax(${name}, 0)\t${name}` : term;
  };
  const terms = ["(max x:0..7 0)", "(max x:1.. 0)", "(max x:-1..100000 0)"];

  it("a rewrite that is right within its range passes", async () => {
    const { wrong, tried } = await faultsOf(int, knowing(0), { ranges: true, terms });
    assert.deepEqual(wrong, []);
    assert.ok(tried.changed >= 2);
  });

  it("one that is wrong there is reported with its range, and in the tool's syntax", async () => {
    const { wrong: [{ condition, witness, native }] } = await faultsOf(int, knowing(-1), {
      ranges: true,
      terms,
    });
    assert.deepEqual([condition, witness], ["-1 <= x <= 100000", { x: "-1" }]);
    assert.deepEqual(native, { input: "max(x, 0)", output: "x" });
  });

  it("a rule that is off by one at the end of a range is found, and its pattern accepts no wider fault", async () => {
    const offByOne = (term) => {
      const [, name, high, divisor] = /^\(% (\w):0\.\.(\d+) (\d+)\)$/.exec(showTerm(term)) ?? [];
      return Number(high) <= Number(divisor) && divisor !== "0" ? name : term;
    };
    const { wrong: [{ pattern }, ...others] } = await faultsOf(int, offByOne, {
      ranges: true,
      budget: 10_000,
    });
    assert.deepEqual(others, []);
    const options = { ranges: true, known: [pattern] };
    assert.ok((await faultsOf(int, offByOne, options)).passed);
    assert.ok(!(await faultsOf(int, applying(int, "(% ?x ?c:const) ==> ?x"), options)).passed);
  });

  it("the solver finds the one input of a range at which a rewrite is wrong", async () => {
    const optimizer = (term) =>
      /^\(== \(\* x:\S+ 7\) 86415\)$/.test(showTerm(term)) ? "false" : term;
    const witnesses = async (range) =>
      (await faultsOf(int, optimizer, { terms: [`(== (* x:${range} 7) 86415)`], budget: 1 }))
        .wrong.map(({ witness }) => witness.x);
    assert.deepEqual([await witnesses("0..99999"), await witnesses("0..12344")], [["12345"], []]);
  });
});

it("no missed rule is one that the optimizer has", async () => {
  const texts = [
    "(+ ?x 0) ==> ?x",
    "(+ 0 ?x) ==> ?x",
    "(min ?x ?x) ==> ?x",
    "(|| ?p false) ==> ?p",
  ];
  const has = Ruleset.of(int, ...texts);
  const { missed, families } = await audit(int, applying(int, ...texts), { budget: 1500, jobs: 1 });
  assert.ok(families.length > 0);
  for (const rule of missed) {
    assert.ok(![...has].some((own) => rule.isInstanceOf(own)), String(rule));
  }
  for (const { example: { before, after } } of families) {
    assert.ok(showTerm(simplify(has, before).term).length >= after.length, before);
  }
});
