// Every kind of specimen, each under its id. One line here adds a kind.
export { bearing } from "./bearing/bearing.ts";
export { chain } from "./chain/chain.ts";
export { generic } from "./generic/generic.ts";
