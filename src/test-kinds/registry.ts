// Every kind of test, each under its id. One line here adds a kind.
export { decay } from "./decay/decay.ts";
export { stiffness } from "./stiffness/stiffness.ts";
export { tap } from "./tap/tap.ts";
export { response } from "./response/response.ts";
