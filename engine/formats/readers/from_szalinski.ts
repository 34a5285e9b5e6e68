/** Two habits of Szalinski's rules, which are otherwise egg's. */

import type { Domain } from "../../language/domain.ts";
import type { Syntax } from "../../language/terms/syntax.ts";

/** Szalinski writes `(Scale v s)` as `(Affine Scale v s)`. */
export function withoutAffine(domain: Domain, items: Syntax[]): Syntax[] {
  const [first] = items;
  const isAffine = first && "atom" in first && first.atom === "Affine" &&
    !domain.hasOperator("Affine");
  return isAffine ? items.slice(1) : items;
}

/** Szalinski's guard `is_pos` asks that a size be positive, which a domain of solids assumes anyway. */
export function isSizeGuard(domain: Domain, name: string): boolean {
  return name === "is_pos" && !domain.truthSort && domain.hasOperator("Scale");
}
