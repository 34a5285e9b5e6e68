/** Our rule text: `lhs ==> rhs` or `lhs <=> rhs`, on one line or several. */

import { InputError } from "../support/errors.ts";
import type { Source } from "../support/source.ts";
import { Reader, type Token } from "../terms/syntax.ts";
import { attempt, type Draft, NO_CONDITIONS } from "./draft.ts";

const CONDITION = /^:?(if|when|where|unless)$/;

export function* parseText(source: Source): Generator<Draft | InputError> {
  const reader = new Reader(source);
  while (reader.token.kind !== "end") {
    const start = reader.token.offset;
    const draft = attempt(() => parseRule(reader));
    yield draft;
    if (!(draft instanceof InputError)) continue;
    // After an unclosed list or a missing side, what was read on may hold the next rule.
    const line = draft.place!.line;
    const end = source.lineEnd(Math.max(line, source.line(start)));
    reader.seek(end);
  }
}

function parseRule(reader: Reader): Draft {
  const { source } = reader;
  const onSameLine = ({ kind, offset }: Token) =>
    kind !== "end" && source.line(offset) === source.line(reader.consumed - 1);
  const { offset } = reader.token;
  const lhs = reader.read();
  const arrow = reader.token;
  if (arrow.kind !== "arrow") {
    const [at, found] = onSameLine(arrow)
      ? [arrow.offset, `"${arrow.text}"`]
      : [reader.consumed, "the end of the line"];
    throw source.error(at, `expected "==>" or "<=>" after the left side, but found ${found}`);
  }
  reader.take();
  const noRightSide = () => source.error(arrow.offset, "the rule has no right side");
  if (reader.token.kind === "end") throw noRightSide();
  const continued = !onSameLine(reader.token);
  const rhs = reader.read();
  const next = reader.token;
  if (continued && next.kind === "arrow") throw noRightSide();
  if (next.kind === "atom" && CONDITION.test(next.text)) {
    throw source.error(next.offset, NO_CONDITIONS);
  }
  if (onSameLine(next)) {
    throw source.error(next.offset, `expected the end of the rule, but found "${next.text}"`);
  }
  return { offset, lhs, rhs, bidirectional: /^[<↭]/.test(arrow.text) };
}
