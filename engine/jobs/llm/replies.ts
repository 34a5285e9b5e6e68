/** Takes rules and terms out of a model's reply, which is untrusted text. */

import { readRules } from "../../formats/read_rules.ts";
import { readTerm } from "../../formats/read_terms.ts";
import type { Domain } from "../../language/domain.ts";
import { renamed, Rule } from "../../language/terms/rule.ts";
import { isVariable, mapAtoms, subterms, type Term } from "../../language/terms/term.ts";
import { MutableGraph } from "../../rewrite/saturation/mutable_graph.ts";
import { attempt, InputError } from "../../support/errors.ts";
import { Source } from "../../support/source.ts";

export interface Harvest<T> {
  found: T[];
  malformed: number;
}

const LONGEST_LINE = 20_000;
const ARROW = /^(<==?>|==?>|⇝|↭)$/;
const CONDITION = /^(if|when|whenever|where|unless|provided|assuming|for|iff)$/i;

/**
 * Removes `<think>…</think>`, which is not part of the answer. Some servers leave out the opening
 * tag.
 */
export function withoutThoughts(reply: string): string {
  return reply.replace(/<(think(?:ing)?|reasoning)>[^]*?(?:<\/\1>|$)/gi, "\n").replace(
    /^[^]*<\/think>/i,
    "",
  );
}

/** The tokens of each line, without list marks, Markdown or closing punctuation. */
function tokenLines(reply: string): string[][] {
  const lines: string[][] = [];
  for (const line of new Source(withoutThoughts(reply)).text.split("\n")) {
    const bare = line.slice(0, LONGEST_LINE).replace(
      /^\s*(?:[-*+•>]\s+|\d+[.):]\s+|\(\d+\)\s+)+/,
      "",
    )
      .replace(/\*\*|[`$“”]/g, " ").replace(/⟹|⇒|→/g, " ==> ").replace(/⟺|⇔|↔/g, " <=> ");
    const tokens = bare.match(/[()]|<==?>|==?>|[⇝↭]|(?:(?!<==?>|==?>)[^\s()",;⇝↭])+/g) ?? [];
    const words = tokens.map((token) =>
      token.replace(/(?<=\w)[.:]$/, token.endsWith(":") ? ":" : "")
    );
    const last = lines.at(-1) ?? [];
    const open = last.filter((t) => t === "(").length > last.filter((t) => t === ")").length;
    const indented = /^\s/.test(line) && bare.trim() === line.trim();
    const continues = ARROW.test(words[0] ?? "") ||
      (indented && (open || ARROW.test(last.at(-1) ?? "")));
    if (continues && lines.length > 0 && last.length < LONGEST_LINE) last.push(...words);
    else lines.push(words);
  }
  return lines;
}

/** The index of the far end of the term that starts at `from` and runs in direction `step`. */
function farEnd(tokens: string[], from: number, step: 1 | -1): number | undefined {
  for (let i = from, depth = 0; tokens[i] !== undefined && !ARROW.test(tokens[i]); i += step) {
    depth += tokens[i] === "(" ? step : tokens[i] === ")" ? -step : 0;
    if (depth <= 0) return depth === 0 ? i : undefined;
  }
}

export function rulesInReply(domain: Domain, reply: string): Harvest<Rule> {
  const harvest: Harvest<Rule> = { found: [], malformed: 0 };
  for (const tokens of tokenLines(reply)) {
    for (const [i, token] of tokens.entries()) {
      if (!ARROW.test(token)) continue;
      const rules = ruleAround(domain, tokens, i);
      if (rules) harvest.found.push(...rules);
      else harvest.malformed++;
    }
    // A line that starts like a rule and has no arrow was cut off.
    if (tokens[0] === "(" && !tokens.some((token) => ARROW.test(token))) harvest.malformed++;
  }
  return harvest;
}

function ruleAround(domain: Domain, tokens: string[], arrow: number): Rule[] | undefined {
  const [start, rhsEnd] = [farEnd(tokens, arrow - 1, -1), farEnd(tokens, arrow + 1, 1)];
  // A condition must be in parentheses: of `if x > 0`, only `x` would be read.
  const hasCondition = rhsEnd !== undefined && tokens[rhsEnd + 1] === "if" &&
    tokens[rhsEnd + 2] === "(";
  const end = hasCondition ? farEnd(tokens, rhsEnd + 2, 1) : rhsEnd;
  if (start === undefined || end === undefined) return undefined;
  // In `x + y ==> y` or `(f a ==> a`, what stands next to the arrow is only part of the left side.
  const [before, after] = [tokens[start - 1] ?? "", tokens[end + 1] ?? ""];
  const isCell = before === "|" && after === "|";
  if (before === "(" || after === ")" || (domain.hasOperator(before) && !isCell)) return undefined;
  if (
    CONDITION.test(after) ||
    (hasCondition && !isCell && (/^(and|or)$/i.test(after) || domain.hasOperator(after))) ||
    (after === "(" && CONDITION.test(tokens[end + 2] ?? ""))
  ) {
    return undefined;
  }
  const rules = attempt(() => {
    const entries = readRules(new Source(tokens.slice(start, end + 1).join(" ")), domain);
    // A rule too large to match with is of no use, and must not stop the others.
    for (const { rule } of entries) MutableGraph.scratch(domain).joinsOf(rule);
    return entries.map(({ rule }) => Rule.from(renamed(rule, isVariable)!));
  });
  return rules instanceof InputError || rules.length === 0 ? undefined : rules;
}

/** Terms with other variables than `variables` are counted as `foreign`. */
export function termsInReply(
  domain: Domain,
  reply: string,
  variables: readonly string[],
): Harvest<Term> & { foreign: number } {
  const harvest = { found: [] as Term[], malformed: 0, foreign: 0 };
  const known = (atom: string) =>
    variables.some((variable) => [variable, domain.reading(variable).name].includes(atom)) ||
    domain.hasOperator(atom) || domain.isConstant(atom);
  for (const tokens of tokenLines(reply)) {
    for (let i = 0; i < tokens.length; i++) {
      const alone = tokens.length === 1 && known(tokens[0].replace(/^\?/, ""));
      if (tokens[i] !== "(" && !alone) continue;
      const end = farEnd(tokens, i, 1) ?? tokens.length;
      const read = attempt(() => readTerm(new Source(tokens.slice(i, end + 1).join(" ")), domain));
      if (read instanceof InputError) {
        // Parentheses within a sentence, as in "(see above)", are no attempt at a term.
        if (i === 0 || domain.hasOperator(tokens[i + 1] ?? "")) harvest.malformed++;
      } else {
        const term = mapAtoms(read, (atom) => atom.replace(/^\?/, ""));
        if (subterms(term).every((t) => typeof t !== "string" || known(t))) {
          harvest.found.push(term);
        } else harvest.foreign++;
      }
      i = end;
    }
  }
  return harvest;
}
