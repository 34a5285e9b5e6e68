export { isTest } from "../../language/properties.ts";
export { formsOf, smallTerms as stockOf } from "./small_terms.ts";
export { distinctOperators, usualAlphabet } from "./weights.ts";
