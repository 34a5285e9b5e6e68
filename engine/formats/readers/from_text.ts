/** Our rule text: `lhs ==> rhs` or `lhs <=> rhs`, maybe with `if condition`, on one line or several. */

import { Reader, type Token } from "../../language/terms/syntax.ts";
import { attempt, InputError } from "../../support/errors.ts";
import type { Source } from "../../support/source.ts";
import type { Draft, Found, Guard } from "./draft.ts";

const OTHER_CONDITION = /^(:if|:?(when|where|unless))$/;
const SECOND_RULE = /^;\s*[(?].*(==>|<=>)/;
const NAME = /^\s*# name: (.*\S)/s;

export function* parseText(source: Source): Generator<Found> {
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
  if (continued && reader.token.kind === "arrow") throw noRightSide();
  const guards: Guard[] = [];
  while (reader.token.kind === "atom" && reader.token.text === "if") {
    const word = reader.take();
    if (!onSameLine(reader.token) && reader.token.kind as string !== "open") {
      throw source.error(word.offset, `"if" needs a condition after it`);
    }
    guards.push({ holds: reader.read() });
    if (reader.token.kind as string === "arrow") {
      throw source.error(word.offset, `"if" needs a condition after it`);
    }
  }
  const next = reader.token;
  if (next.kind === "atom" && OTHER_CONDITION.test(next.text)) {
    throw source.error(next.offset, `a condition is written "if TERM"`);
  }
  if (onSameLine(next)) {
    throw source.error(next.offset, `expected the end of the rule, but found "${next.text}"`);
  }
  const comment = source.text.slice(
    reader.consumed,
    source.lineEnd(source.line(reader.consumed - 1)),
  );
  if (SECOND_RULE.test(comment)) {
    throw source.error(
      reader.consumed,
      `";" starts a comment; give the next rule a line of its own`,
    );
  }
  const name = NAME.exec(comment)?.[1];
  return { offset, name, lhs, rhs, guards, bidirectional: /^[<↭]/.test(arrow.text) };
}
