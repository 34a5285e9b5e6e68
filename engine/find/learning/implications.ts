/** Rules by which one test holds where another does, so that a stronger assumption meets a rule's condition. */

import { isTest } from "../enumeration/stock.ts";
import type { Domain, NamedOperator } from "../../language/domain.ts";
import type { RuleParts } from "../../language/instances.ts";
import { commutes, mirrors } from "../../language/properties.ts";
import { type Input, sampleInputs } from "../../language/sample_inputs.ts";
import { trueConstant } from "../../language/truth.ts";

/** Such as `(ule a b) ==> true if (ult a b)`. Samples propose them, and they are not proved yet. */
export function implications(domain: Domain, operators: readonly NamedOperator[]): RuleParts[] {
  const tests = operators.filter((operator, i) =>
    isTest(domain, operator) && operator.arity === 2 && operator.takes[0] === operator.takes[1] &&
    !operators.slice(0, i).some((other) => mirrors(domain, operator, other))
  );
  return tests.flatMap((premise) => {
    const [a, b] = ["a", "b"].map((name) => domain.atom(name, premise.takes[0]));
    const inputs = sampleInputs(premise.takes, 200, 100);
    const holds = (test: NamedOperator) => (input: Input) =>
      domain.truthSort!.isTrue(domain.apply(test, [...input]));
    // What follows from equality needs the two merged, and not a rule for each test.
    if (commutes(domain, premise)) return [];
    return tests.filter((other) =>
      other !== premise && other.takes[0] === premise.takes[0] &&
      inputs.filter(holds(premise)).every(holds(other))
    )
      .flatMap(({ name }) => {
        const truth = trueConstant(domain, [name, a, b]);
        return truth === undefined ? [] : [[[name, a, b], truth, [premise.name, a, b]]];
      });
  });
}
