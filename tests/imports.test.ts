import assert from "node:assert/strict";
import { it } from "node:test";
import { importFaults } from "../scripts/check_imports.ts";

const faults = (files) =>
  importFaults(
    new Map(Object.entries(files).map(([file, to]) => [file, `import { x } from "${to}";`])),
  );

it("the import check finds circles, upward imports and ways past the public API", () => {
  assert.deepEqual(
    faults({ "engine/jobs/a.ts": "../language/b.ts", "cli/c.ts": "../mod.ts" }),
    [],
  );
  assert.deepEqual(faults({ "storage/a.ts": "./b.ts", "storage/b.ts": "./a.ts" }), [
    "a circle: storage/a.ts → storage/b.ts → storage/a.ts",
  ]);
  for (
    const [file, to] of [["engine/language/a.ts", "../jobs/b.ts"], [
      "cli/a.ts",
      "../engine/jobs/b.ts",
    ]]
  ) {
    assert.deepEqual(faults({ [file]: to }), [`${file} may not import engine/jobs/b.ts`]);
  }
  for (const file of ["domains/a.ts", "recipes/a.ts"]) {
    for (const to of ["engine/support/b.ts", "engine/internal.ts", "storage/b.ts"]) {
      assert.deepEqual(faults({ [file]: `../${to}` }), [`${file} may not import ${to}`]);
    }
  }
  assert.deepEqual(faults({ "engine/loose.ts": "node:fs" }), ["engine/loose.ts is in no layer"]);
});
