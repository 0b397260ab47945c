import type { Command } from "commander";
import { ACCESS_HELP, addDashboardOptions, type DashboardFlags } from "./dashboard-options.ts";
import { addDemoBenches } from "./demo-lab.ts";
import { dataDirOption } from "./options.ts";
import { serveLab } from "./serve-lab.ts";

const HELP = `
The rigs run tests by themselves until you press Stop, set a tension or load, or start a plan.
${ACCESS_HELP}

Example:
  rigscope demo --http-port 9000 --data-dir trial`;

export function define(command: Command): void {
  addDashboardOptions(command)
    .description("simulated chain and bearing rigs with the dashboard, with no set-up")
    .addOption(dataDirOption())
    .addHelpText("after", HELP)
    .action((flags: DashboardFlags & { dataDir: string }) =>
      serveLab(flags, async (lab) => {
        await addDemoBenches(lab);
        return "Its chain rig and bearing rig are simulated.";
      }),
    );
}
