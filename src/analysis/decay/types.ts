// The stages import these from result/, because this folder imports the stages.
export type * from "./result/decay.ts";
