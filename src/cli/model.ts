import type { Command } from "commander";
import { define as defineBearing } from "./model-bearing.ts";
import { define as defineChain } from "./model-chain.ts";

export function define(command: Command): void {
  command.description("calculate what the theory predicts for a chain or a bearing");
  defineChain(command.command("chain"));
  defineBearing(command.command("bearing"));
}
