/** How the user spells literals, as in `i32.const.{} = (i32.const {})`. Each `{}` is some digits, and may have a sign. */

import type { Line } from "./lines.ts";

export class Literals {
  readonly #spellings: { theirs: string; ours: string; line: Line }[] = [];

  add([theirs, ours]: [string, string], line: Line): void {
    this.#spellings.push({ theirs, ours, line });
  }

  /** The domain's literal for one of the user's, if a line fits it. */
  read(atom: string): string | undefined {
    for (const { theirs, ours, line } of this.#spellings) {
      const literal = converted(atom, theirs, ours);
      if (literal === undefined) continue;
      line.isUsed = true;
      return literal;
    }
  }

  /** The reverse. `1` is written as `1.0` would be, if the spelling has a point. */
  write(literal: string): string | undefined {
    for (const { theirs, ours } of this.#spellings) {
      const forms = ours.includes("{}.{}") ? [literal, `${literal}.0`] : [literal];
      const atom = forms.map((form) => converted(form, ours, theirs)).find(Boolean);
      if (atom) return atom;
    }
  }
}

function converted(text: string, from: string, to: string): string | undefined {
  const pattern = from.split("{}").map((part) => RegExp.escape(part)).join(String.raw`(-?\d\w*)`);
  const numbers = new RegExp(`^${pattern}$`).exec(text)?.slice(1);
  return numbers && to.replaceAll("{}", () => numbers.shift()!);
}
