import { resolve } from "node:path";
import { openLab, type OpenLab } from "../bench/lab.ts";
import { closeLab, logBench } from "./bench-log.ts";
import { openDashboard, type DashboardFlags } from "./dashboard-options.ts";
import { aborted, interruption } from "./interruption.ts";

/** Serves a lab until Ctrl-C. The dashboard starts first, so that no rig is touched if it cannot. */
export async function serveLab(
  flags: DashboardFlags & { dataDir: string },
  addBenches: (lab: OpenLab) => Promise<string>,
): Promise<void> {
  const signal = interruption();
  const lab = openLab({ dataDir: flags.dataDir, env: process.env });
  lab.on("added", (bench) => {
    const stopLog = logBench(bench, { isNamed: true });
    lab.on("removed", (gone) => gone === bench && stopLog());
  });
  let dashboard;
  try {
    dashboard = await openDashboard(lab, flags);
    const about = await addBenches(lab);
    const database = lab.database();
    console.log(`rigscope is running at ${dashboard.url}\n${about}`);
    console.log(
      `Sessions go to ${resolve(flags.dataDir)}${database.kind === "off" ? "" : `, and results to ${database.url}`}.`,
    );
    console.log("Press Ctrl-C to end.");
    await aborted(signal);
  } finally {
    await Promise.all([closeLab(lab), dashboard?.close()]);
  }
}
