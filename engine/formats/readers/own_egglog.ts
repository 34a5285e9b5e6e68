/**
 * Reads back our own egglog exports. Their primitives cannot be turned into operators again, so each
 * rule stands in a comment too. A comment is believed only if writing its rule gives the very
 * commands that follow it; anything else is read as any egglog is.
 */

import { pairUp } from "../../language/terms/equations.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";
import type { RuleEntry } from "../check_draft.ts";
import type { Names } from "../names.ts";
import { EgglogWriter, fitsEgglog, RULE_COMMENT } from "../writers/to_egglog.ts";

/** The rules that each such comment gives. `rest` is the source without their commands, and without the helper rules that every export has. */
export function ownEgglog(
  source: Source,
  names: Names,
  read: (text: string) => RuleEntry[],
): { rest: Source; rules: RuleEntry[][] } {
  const { domain } = names;
  const found: RuleEntry[][] = [];
  const lines = source.text.split("\n");
  const tidy = (line = "") => line.trim().replace(/\s+/g, " ");
  // Releases up to 0.4.0 wrote rules with no guards.
  const writers = [true, false].map((guarded) => new EgglogWriter(domain, names, { guarded }));

  for (const [i, line] of lines.entries()) {
    if (!tidy(line).startsWith(RULE_COMMENT)) continue;
    const block = attempt(() => {
      const own = read(tidy(line).slice(RULE_COMMENT.length));
      const rules = own.map(({ rule }) => rule).filter((rule) =>
        rule.consts.length === 0 || fitsEgglog(domain, rule)
      );
      const commands = writers.values()
        .map((writer) => pairUp(rules).flatMap((equation) => writer.commands(equation)))
        .find((all) => all.every((command, k) => command === tidy(lines[i + 1 + k])));
      return { own, commands: commands ?? [] };
    });
    if (block instanceof InputError || block.commands.length === 0) continue;
    found.push(block.own.map(({ rule, name }) => ({ rule, name, file: source.name, line: i + 2 })));
    lines.fill("", i + 1, i + 1 + block.commands.length);
  }
  const ours = new Set(
    writers.flatMap((writer) => [...writer.folding().commands, ...writer.marking()]),
  );
  const rest = lines.map((line) => ours.has(tidy(line)) ? "" : line);
  return { rest: new Source(rest.join("\n"), source.name), rules: found };
}
