/** Rules by which one test holds where another does, so that a stronger assumption meets a rule's condition. */

import type { Domain } from "../../language/domain.ts";
import type { Input } from "../../language/evaluate.ts";
import { applied } from "../../language/expr.ts";
import { Instance } from "../../language/instances.ts";
import { apply, type NamedOperator } from "../../language/operator.ts";
import { commutes, isTest, unmirrored } from "../../language/properties.ts";
import { sampleInputs } from "../../language/sampler.ts";
import { trueConstant } from "../../language/truth.ts";

/** Such as `(ule a b) ==> true if (ult a b)`. Samples propose them, and they are not proved yet. */
export function implications(domain: Domain, operators: readonly NamedOperator[]): Instance[] {
  const tests = unmirrored(domain, operators).filter((operator) =>
    isTest(domain, operator) && operator.arity === 2 && operator.takes[0] === operator.takes[1]
  );
  return tests.flatMap((premise) => {
    const [a, b] = ["a", "b"].map((name) => domain.variable(name, premise.takes[0]));
    const inputs = sampleInputs(premise.takes, 200, 100);
    const holds = (test: NamedOperator) => (input: Input) =>
      domain.truthSort!.isTrue(apply(test, [...input]));
    // Under `(eq a b)` an e-graph should merge a and b. A rule for each test would not do that.
    if (commutes(domain, premise)) return [];
    return tests.filter((other) =>
      other !== premise && other.takes[0] === premise.takes[0] &&
      inputs.filter(holds(premise)).every(holds(other))
    )
      .flatMap((other) => {
        const conclusion = applied(other, [a, b]);
        const truth = trueConstant(domain, conclusion);
        return truth ? [new Instance(conclusion, truth, applied(premise, [a, b]))] : [];
      });
  });
}
