import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { contextOf } from "../engine/language/context.ts";
import { Validator } from "../engine/prove/validator.ts";
import { defineDomain, type Scalar } from "../mod.ts";
import { rule } from "./support/terms.ts";

type Word = Scalar[];

const startsWith = (a: Word, b: Word) => b.length <= a.length && b.every((x, i) => x.equals(a[i]));
const on = (signature: string, evaluate) => ({ signature, evaluate });

/** Without the first occurrence of `b`. */
function without(a: Word, b: Word): Word {
  const at = a.findIndex((_, i) => startsWith(a.slice(i), b));
  return at < 0 ? a : a.toSpliced(at, b.length);
}

const words = defineDomain({
  name: "words",
  sorts: {
    Word: { draw: (from) => Array.from({ length: from.length(0) }, () => from.integer()) },
    Bool: { values: [false, true] },
  },
  operators: {
    join: on("Word Word -> Word", (a: Word, b: Word) => [...a, ...b]),
    flip: on("Word -> Word", (a: Word) => a.toReversed()),
    page: on("Word -> Word", (a: Word) => a.slice(0, 20)),
    without: on("Word Word -> Word", without),
    starts: on("Word Word -> Bool", startsWith),
  },
  bound: (size) => `${size} letters`,
});

describe("a rule that holds at every size that is proved", () => {
  const FALSE = {
    "only at long values": "(page ?a) ==> ?a",
    "only where one variable is built from others":
      "(starts ?a (join (join ?b ?b) (join ?b (join ?b ?c)))) ==> (starts ?a (join (join ?b ?b) (join ?b (join (flip ?b) ?c))))",
    "only where values overlap": "(starts (without ?a ?b) ?b) ==> (starts ?a (join ?b ?b))",
  };
  for (const [where, text] of Object.entries(FALSE)) {
    it(`is invalid if it fails ${where}, also in a search with little effort`, async () => {
      assert.equal((await rule(words, text).validate(words)).status, "invalid");
      using search = new Validator(contextOf(words, { effort: 0.05, allowTested: true }), "search");
      assert.equal((await search.validate(rule(words, text))).status, "invalid");
    });
  }

  it("is bounded if it is true, in the domain's own words", async () => {
    const text = "(flip (join ?a ?b)) ==> (join (flip ?b) (flip ?a))";
    const { why, bounded } = await rule(words, text).validate(words);
    assert.deepEqual([why, bounded], ["holds up to 3 letters", 3]);
  });
});
