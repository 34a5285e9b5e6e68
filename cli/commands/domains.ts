import * as flags from "../flags/common.ts";
import { builtin, BUILTIN_NAMES, showTerm } from "../../mod.ts";
import { type AnyCommand, command } from "../flags/command.ts";
import { deliver, deliverJson } from "../output/deliver.ts";

export function domainsCommand(): AnyCommand {
  return command("domains", "List the built-in domains and their recipes.", "domains")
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
