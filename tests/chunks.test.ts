import assert from "node:assert/strict";
import { it } from "node:test";
import * as fc from "fast-check";
import { writeAtomically } from "../engine/support/files.ts";
import { jsonChunks, writeChunks } from "../engine/support/chunks.ts";
import { seeded } from "./support/terms.ts";

it("JSON in chunks is what JSON.stringify gives with lists for iterators", async () => {
  await fc.assert(
    fc.property(fc.array(fc.jsonValue()), fc.jsonValue(), (list, other) => {
      const value = (items) => ({ other, absent: undefined, items, last: other });
      assert.equal(
        [...jsonChunks(value(list.values()))].join(""),
        JSON.stringify(value(list), null, 2),
      );
    }),
    seeded(200),
  );
});

it("chunks arrive whole and in order, however little each write takes", () => {
  const chunks = Array.from({ length: 30_000 }, (_, i) => `π${i}\n`);
  const written = [];
  writeChunks(chunks, (bytes) => {
    written.push(...bytes.subarray(0, 1001));
    return Math.min(1001, bytes.length);
  });
  assert.equal(new TextDecoder().decode(Uint8Array.from(written)), chunks.join(""));
});

it("a file that is written again keeps its permissions", () => {
  const path = Deno.makeTempFileSync();
  try {
    Deno.chmodSync(path, 0o666);
    writeAtomically(path, ["a", "b"]);
    assert.deepEqual([Deno.readTextFileSync(path), Deno.statSync(path).mode & 0o777], [
      "ab",
      0o666,
    ]);
  } finally {
    Deno.removeSync(path);
  }
});
