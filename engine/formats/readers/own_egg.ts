/**
 * Reads back our own egg exports. The reader cannot follow the loops that make rules of their tables,
 * so a loop is believed if it is the very code that we write. Any other is read as all Rust is.
 */

import { Source } from "../../support/source.ts";
import { LOOPS } from "../writers/to_egg.ts";
import { flat, indexOf, levelsOf, type RustToken, type Tokens, tokenTrees } from "./rust_syntax.ts";

/** rustfmt adds and drops commas and braces. */
const wordsOf = (code: Tokens) =>
  flat(code).map(({ text }) => text).filter((text) => text !== "," && text !== "{").join(" ");

/** Takes our loops out of a file's tokens, with the table of guards, which only hold rules back. Marks our tables of rules. */
export function withoutOwnLoops(source: Source, tokens: RustToken[]): RustToken[] {
  const levels = levelsOf(tokens) as RustToken[][];
  for (const [table, loops] of Object.entries(LOOPS)) {
    if (!source.text.includes(table)) continue;
    const ours = loops.map((loop) => wordsOf(tokenTrees(new Source(loop))));
    const isOurs = (code: Tokens) => ours.includes(wordsOf(code));
    const taken = levels.filter((level) => takeLoop(level, isOurs));
    for (const level of taken.length > 0 ? levels : []) {
      const start = level.findIndex(({ text }, i) =>
        text === table && level[i - 1]?.text === "const"
      );
      const list = start >= 0 ? level[indexOf(level, start, ";") - 1] : undefined;
      if (list && table === "GUARDS") list.inside = [];
      else if (list?.inside) list.isOwnTable = true;
    }
  }
  return tokens;
}

/** Takes out the first loop that passes a test. False if there is none. */
function takeLoop(level: RustToken[], test: (loop: Tokens) => boolean): boolean {
  const loopAt = (start: number) =>
    level.slice(start, indexOf(level, indexOf(level, start, "in"), "{") + 1);
  const start = level.findIndex(({ text }, i) => text === "for" && test(loopAt(i)));
  if (start >= 0) level.splice(start, loopAt(start).length);
  return start >= 0;
}
