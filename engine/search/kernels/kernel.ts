/** An operator's SMT term, compiled to a function of words and to a loop over columns of them. */

import type { Kernel, NamedOperator } from "../../language/operator.ts";
import { parseSmt, type SmtTerm } from "../../smt/smt_term.ts";
import { ifSupported } from "../../smt/vector_reader.ts";
import { Translator } from "./javascript.ts";

export interface Compiled {
  evaluate(...words: number[]): number | undefined;
  kernel: Kernel;
}

/** `widths` are those of the arguments, and `prelude` has the domain's definitions. Undefined if words will not do. */
export function compile(
  { smt, smtDefined }: NamedOperator,
  widths: readonly number[],
  prelude: readonly SmtTerm[],
): Compiled | undefined {
  const names = widths.map((_, i) => `v${i}`);
  const scope = new Map(names.map((text, i) => [text, { text, width: widths[i] }]));
  const translator = new Translator(prelude);
  const code = (text: string) => translator.read(parseSmt(text), scope).text;
  return ifSupported(() => {
    const value = code(smt!(...names));
    const defined = code(smtDefined?.(names, names.map(() => "true")) ?? "true");
    const locals = translator.locals.map((name) => `let ${name} = 0;`).join(" ");
    const columns = names.map((name) => `${name}s`);
    // Each operator gets a loop of its own, since V8 inlines nothing into one that is shared.
    return new Function(`return {
      evaluate(${names}) {
        ${locals}
        return ${defined} ? ${value} : undefined;
      },
      kernel(results, ${columns}) {
        let isWhole = true;
        for (let row = 0; row < results.length; row++) {
          ${names.map((name, i) => `const ${name} = ${columns[i]}[row];`).join(" ")} ${locals}
          if (${defined}) results[row] = ${value};
          else isWhole = false;
        }
        return isWhole;
      },
    }`)();
  });
}
