export type { LeafKind } from "./names/lines.ts";
