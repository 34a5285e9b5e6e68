// The search for right sides that are made of a left side's parts.

import assert from "node:assert/strict";
import { it } from "node:test";
import { ruleBetween } from "../engine/language/instances.ts";
import { alphabetOf } from "../engine/search/enumeration/alphabet.ts";
import { rearrangements } from "../engine/search/enumeration/rearrangements.ts";
import { sql } from "../mod.ts";
import { expr } from "./support/terms.ts";

function candidates(text: string): string[] {
  const alphabet = alphabetOf(sql, { ops: "filter join distinct and" });
  return rearrangements(sql, alphabet, { term: expr(sql, text), isSpecial: false })
    .map((instance) => String(ruleBetween(sql, instance)));
}

it("pushes a filter into the operand of a join that it reads", () => {
  const found = candidates("(filter p (join inner q l r))");
  const pushed =
    "(filter ?a (join inner ?b ?c ?d)) ==> (join inner ?b (filter ?a ?d) ?c) if (within ?a ?d)";
  assert.ok(found.includes(pushed), found.join("\n"));
});

it("does not just wrap the left side in a needless operator", () => {
  assert.deepEqual(candidates("(filter p r)").filter((rule) => rule.includes("distinct")), []);
});

it("has nothing for a left side whose test can only be a literal", () => {
  assert.deepEqual(candidates("(join inner q (filter p l) (filter p r))"), []);
});

it("asks nothing of a test and a table that it cannot read", () => {
  const found = candidates("(join inner q (filter p l) r)");
  assert.ok(found.length > 0);
  assert.deepEqual(found.filter((rule) => /if \(\S+ \?b \?d\)/.test(rule)), []);
});
