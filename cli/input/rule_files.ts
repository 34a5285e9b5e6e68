/** Rules from the files that a command is given. */

import { plural } from "../../engine/support/errors.ts";
import {
  type Domain,
  explainVerdict,
  InputError,
  readRules,
  refute,
  type RuleEntry,
  Ruleset,
  showTerm,
  Source,
} from "../../mod.ts";
import { warn } from "../output/terminal.ts";

export interface InputOptions {
  skipMalformed?: boolean;
  rename?: string[];
}

/** Splits `OLD=NEW`. Names may have `=` in them, so the split is where NEW is known. */
function parseRename(domain: Domain, text: string): [string, string] {
  const splits = [...text.matchAll(/(?<=.)=(?=.)/g)]
    .map(({ index }): [string, string] => [text.slice(0, index), text.slice(index + 1)]);
  const known = splits.find(([, to]) =>
    domain.hasOperator(to) || domain.isConstant(to) ||
    domain.spec.aliases?.some(({ from }) => from === to)
  );
  if (known) return known;
  throw new InputError(
    `--rename ${text}: expected OLD=NEW, where NEW is an operator or constant of ${domain.name}`,
  );
}

/** Reads a command's rule files, and counts what it had to skip. */
export class RuleFiles {
  malformed = 0;
  readonly #rename: Map<string, string>;
  #readStdin = false;

  constructor(private domain: Domain, private options: InputOptions) {
    this.#rename = new Map(options.rename?.map((text) => parseRename(domain, text)));
  }

  /** Throws, or with `--skip-malformed` warns and counts. */
  reject(error: InputError): void {
    if (!this.options.skipMalformed) throw error;
    this.malformed++;
    warn(error.message);
  }

  entries(...paths: string[]): RuleEntry[] {
    return paths.flatMap((path) => {
      if (path === "-" && this.#readStdin) {
        throw new InputError("standard input can be read only once");
      }
      this.#readStdin ||= path === "-";
      const source = Source.read(path);
      const before = this.malformed;
      const onMalformed = this.options.skipMalformed ? this.reject.bind(this) : undefined;
      const entries = readRules(source, this.domain, { rename: this.#rename, onMalformed });
      if (this.malformed > before) {
        warn(`${source.name}: skipped ${plural(this.malformed - before, "malformed rule")}`);
      } else if (entries.length === 0) warn(`${source.name}: it holds no rule`);
      return entries;
    });
  }

  ruleset(paths: string[]): Ruleset {
    return new Ruleset(this.domain, this.entries(...paths).map(({ rule }) => rule));
  }

  /** Prior rules are trusted, but one whose sides plainly differ would spoil all that follows. */
  prior(paths: string[] = []): Ruleset {
    const entries = this.entries(...paths);
    for (const { rule, file, line } of entries) {
      const verdict = refute(this.domain, rule);
      if (!verdict || verdict.values.includes(null)) continue;
      throw new InputError(
        `${file}:${line}: the prior rule ${rule} merges ${showTerm(rule.lhs)} and ` +
          `${showTerm(rule.rhs)}, which differ: ${explainVerdict(verdict)}`,
      );
    }
    return new Ruleset(this.domain, entries.map(({ rule }) => rule));
  }
}
