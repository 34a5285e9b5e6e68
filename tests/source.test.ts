/** Bytes become text, and text becomes lines, as the file's own language has it. */

import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { describe, it } from "node:test";
import { domainFromSmtLib, int, readRules, Source } from "../mod.ts";
import { workspace } from "./support/cli.ts";

const { path, write } = workspace();
const textOf = (bytes) => Source.read(path(write("x.rules", bytes))).text;
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("decoding", () => {
  const TEXT = "# naïve 𝑥\n(+ ?é 0) ==> ?é\n";

  it("follows a byte-order mark", () => {
    const marked = `\ufeff${TEXT.replaceAll("\n", "\r\n")}`;
    for (const bytes of [TEXT, marked, utf16(marked), utf16(marked).swap16()]) {
      assert.equal(textOf(bytes), TEXT);
    }
  });

  it("keeps a replacement character that a file really has", () => {
    assert.equal(textOf("# \ufffd\n"), "# \ufffd\n");
  });

  it("names the place and the cause of what is no text", () => {
    const wide = Uint32Array.from(`\ufeff${TEXT}`, (char) => char.codePointAt(0));
    const FAULTS = [
      // Read leniently, ?é and ?è would be one variable, and this rule would be true.
      [Buffer.from("\n(- ?\xe9 ?\xe8) ==> 0", "latin1"), /:2:5: .*no Unicode character.*UTF-8/],
      [Buffer.from("# é").subarray(0, -1), /:1:3: .*no Unicode character/],
      [utf16("\ufeffa\nbc").subarray(0, -1), /:2:2: .*no Unicode character/],
      [utf16("\ufeffa\ud800b"), /:1:2: .*no Unicode character/],
      [utf16(TEXT), /:1:2: .*UTF-16 with no byte-order mark/],
      [new Uint8Array(wide.buffer), /:1:1: .*UTF-32/],
    ];
    for (const [bytes, message] of FAULTS) assert.throws(() => textOf(bytes), message);
  });
});

describe("a comment and its line go on", () => {
  const lines = (name, text) => readRules(new Source(text, name), int).map(({ line }) => line);
  const FILES = {
    "a.rules": (gap) => `# old${gap}(+ ?a 1) ==> ?a\n(+ ?a 0) ==> ?a`,
    "a.egg": (gap) => `; old${gap}(rewrite (Add a (Num 1)) a)\n(rewrite (Add a${gap}(Num 0)) a)`,
    "a.rkt": (gap) => `; old${gap}(define-rules g [r a 1])\n(define-rules g [r (+ a${gap}0) a])`,
    "a.rs": (gap) => `// old${gap}rw!("r"; "?a" => "1");\nfn f() { rw!("r"; "(+ ?a 0)" => "?a") }`,
  };

  it("past U+0085, U+2028, U+2029 and a form feed", () => {
    for (const gap of "\x85\u2028\u2029\f") {
      for (const [name, text] of Object.entries(FILES)) {
        assert.deepEqual(lines(name, text(gap)), [2], name);
      }
      const domain = domainFromSmtLib(
        `; old${gap}(define-fun gone ((a Int)) Int a)\n(define-fun kept ((a Int)) Int a)`,
      );
      assert.deepEqual(domain.operators.map(({ name }) => name), ["kept"]);
    }
  });

  it("past a CR alone, except in rule text", () => {
    for (const [name, text] of Object.entries(FILES)) {
      assert.deepEqual(lines(name, text("\r")), name === "a.rules" ? [2, 3] : [2], name);
    }
  });
});
