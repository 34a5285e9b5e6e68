/** Rules of `sql` that hold as they are written, and that PostgreSQL's planner may turn into an error. */

import assert from "node:assert/strict";
import { after, describe, it } from "node:test";
import { contextOf } from "../engine/language/context.ts";
import { instancesOf } from "../engine/language/instances.ts";
import { isEquality } from "../engine/language/traits.ts";
import { Validator } from "../engine/prove/validator.ts";
import { sql } from "../mod.ts";
import { rule } from "./support/terms.ts";

const validator = new Validator(contextOf(sql), "verify");
after(() => validator[Symbol.dispose]());

const verdictOf = (text) => validator.validate(rule(sql, text));

async function assertUnknown(text, reason) {
  const { status, why, tested } = await verdictOf(text);
  assert.deepEqual([status, tested], ["unknown", undefined], text);
  assert.match(why, reason, text);
}

const TEST = "(= (% ?n ?d) 2)";
const BY_IF = `(filter (if (> ?d 0) ${TEST} false) ?t)`;
const BY_FILTER = `(filter ${TEST} (filter (> ?d 0) ?t))`;

describe("a rule of sql", () => {
  it("is unknown if only an inner plan guards a divisor of its right side", async () => {
    await assertUnknown(`${BY_IF} ==> ${BY_FILTER}`, /may move a division/);
    await assertUnknown(
      `(intersect-all (filter ${TEST} ?s) ?t) ==> (filter ${TEST} (intersect-all ?s ?t))`,
      /may move a division/,
    );
  });

  it("is unknown if its right side may divide constants by zero in a branch that is not taken", async () => {
    await assertUnknown("(neg ?a) ==> (if (not-distinct ?a ?a) (neg ?a) (% 7 0))", /of constants/);
    await assertUnknown("(/ (if ?p ?a ?b) ?d) ==> (if ?p (/ ?a ?d) (/ ?b ?d))", /of constants/);
  });

  it("is valid if its right side guards the divisor at every row, or its left side runs the same risk", async () => {
    for (
      const text of [
        "(% ?n (nullif ?d 0)) ==> (if (= ?d 0) null (% ?n ?d))",
        "(- ?d ?d) ==> (% ?d ?d) if (> ?d 0)",
        "(if ?p (/ ?n ?d) 0) ==> (if (not (not ?p)) (/ ?n ?d) 0)",
        `(join inner ${TEST} ?s ?t) ==> (join inner ${TEST} ?t ?s)`,
        `(join inner ?q (filter ${TEST} ?s) ?t) ==> (filter ${TEST} (join inner ?q ?s ?t))`,
        `${BY_FILTER} ==> ${BY_IF}`,
      ]
    ) assert.equal((await verdictOf(text)).status, "valid", text);
  });

  it("is no equality if its reverse leaves a divisor to an inner filter", () => {
    assert.equal(
      isEquality(sql, instancesOf(sql, rule(sql, `${BY_FILTER} ==> ${BY_IF}`))[0]),
      false,
    );
  });

  it("has a script that divides by a column, since a constant would stop both queries", async () => {
    const { status, script } = await verdictOf(
      "(filter (> (/ 8 ?d) 1) (filter (> ?d 0) ?t)) ==> (filter (and (> ?d 0) (> (/ 8 ?d) 1)) ?t)",
    );
    assert.equal(status, "invalid");
    assert.doesNotMatch(script, /\(8 \/ 0\)/);
  });
});
