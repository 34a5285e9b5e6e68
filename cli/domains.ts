import { showTerm } from "../mod.ts";
import { builtin, BUILTIN_NAMES } from "../recipes/mod.ts";
import * as flags from "./shared/options.ts";
import { deliver, deliverJson } from "./shared/output.ts";

export function domainsCommand(): flags.AnyCommand {
  return flags.command("domains", "List the built-in domains and their recipes.", "domains")
    .addOption(flags.jsonOption())
    .action(({ json }) => {
      const domains = BUILTIN_NAMES.map((name) => {
        const { domain, recipes } = builtin(name)!;
        const { description, fastForwarding } = domain.spec;
        const operators = domain.operators.filter((op) =>
          !fastForwarding?.forbidden.includes(op.name)
        )
          .map(({ name, arity }) => ({ name, arity }));
        return { name, description, recipes: Object.keys(recipes), operators };
      });
      if (json) return deliverJson({ domains });
      const entries = domains.map(({ name, description, recipes: [first, ...others], operators }) =>
        `${name}: ${description}\n` +
        `  operators: ${[...new Set(operators.map(({ name }) => showTerm(name)))].join(" ")}\n` +
        `  recipes:   ${[`${first} (default)`, ...others].join(", ")}\n`
      );
      deliver(
        `${
          entries.join("")
        }\nEvery width from bv1 to bv128 works. "enumo init NAME" starts a domain of your own.\n`,
      );
    });
}
