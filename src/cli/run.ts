import { Option, type Command } from "commander";
import { existsSync, statSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { dirname, extname, join } from "node:path";
import { createInterface } from "node:readline";
import type { Bench } from "../bench/bench-types.ts";
import { openLab, type OpenLab } from "../bench/lab.ts";
import { readPlanFile, shippedPlansDir } from "../bench/plans/plan-files.ts";
import type { Plan } from "../bench/plans/plan-schema.ts";
import type { PlanStatus } from "../bench/plans/plan-status.ts";
import { readySteps } from "../bench/plans/plan-steps.ts";
import { fileError, RigError } from "../core/rig-error.ts";
import { junitXml } from "../formats/junit.ts";
import { readRigFile } from "../rig/rig-file.ts";
import { testKind } from "../runs/kinds.ts";
import { writeWhole } from "../storage/files.ts";
import { closeLab, logBench } from "./bench-log.ts";
import { aborted, interruption } from "./interruption.ts";
import { dataDirOption, jsonOption, positiveInteger, speedOption } from "./options.ts";
import { checkOutputPath } from "./output-path.ts";
import { EXIT, printJson } from "./output.ts";
import { addPlantOptions, type PlantFlags } from "./plant-options.ts";
import {
  addPortOptions,
  addSerialBench,
  rigWithFlags,
  sessionFlags,
  type PortFlags,
} from "./port-options.ts";
import { canSimulate, simulatedBench, simulatorRig } from "./simulated-bench.ts";

interface RunFlags extends PortFlags, PlantFlags {
  rig?: string;
  simulate?: boolean;
  speed: number;
  seed?: number;
  restart?: boolean;
  junit?: string;
  dataDir: string;
  json?: boolean;
}

const SHIPPED = "The shipped plans go by name: chain-campaign and film-series.";

const HELP = `
${SHIPPED} --mode, its positions and sensor, --speed and --seed are the simulator's.
An interrupted plan resumes at the step that it had reached. Ctrl-C commands the safe state.
The exit status is 0 only if every step passes.

Examples:
  rigscope run chain-campaign --simulate --junit results.xml
  rigscope run monday.yaml --rig chain.yaml --port COM3 --operator "Shift B"`;

export function define(command: Command): void {
  command
    .description("drive a rig through a test plan, and judge the results")
    .argument("<plan>", "a plan file, or the name of a shipped one")
    .option("--rig <file>", "the rig file");
  addPlantOptions(addPortOptions(command))
    .addOption(new Option("--simulate", "runs it on a simulated rig").conflicts(["port", "baud", "rate"]))
    .addOption(speedOption(20))
    .option("--seed <n>", "of the simulator's noise", positiveInteger)
    .option("--restart", "starts an interrupted plan from its first step")
    .option("--junit <file>", "also writes the outcomes as JUnit XML")
    .addOption(dataDirOption())
    .addOption(jsonOption())
    .addHelpText("after", HELP)
    .action(run);
}

function pathOfPlan(given: string): string {
  const shipped = join(shippedPlansDir(), `${given}.yaml`);
  if (existsSync(given) || extname(given) !== "") return given;
  if (existsSync(shipped)) return shipped;
  throw new RigError("no-plan", `There is no plan "${given}". Give its file, with the ending. ${SHIPPED}`);
}

/** A plan may take hours, so a report that could not be written is found out first. */
async function prepareReport(path: string, sources: string[]): Promise<void> {
  checkOutputPath(path, sources);
  await mkdir(dirname(path), { recursive: true }).catch((error: unknown) => {
    throw fileError("write", path, error);
  });
  if (existsSync(path) && statSync(path).isDirectory()) {
    throw new RigError("cannot-write", `Cannot write ${path}: it is a folder. Name a file.`);
  }
}

/** The plan is checked against the rig before the port is opened. */
async function benchFor(plan: Plan, lab: OpenLab, flags: RunFlags): Promise<Bench> {
  const { rig: rigFile, simulate } = flags;
  if (!simulate) {
    if (rigFile === undefined)
      throw new RigError("no-rig", "No rig is named. Give --rig FILE, or --simulate.");
    const rig = rigWithFlags(rigFile, flags);
    readySteps(plan, rig);
    return addSerialBench(lab, { rig, rigFile, ...sessionFlags(flags) });
  }
  if (!canSimulate(plan.kind)) {
    throw new RigError("cannot-simulate", "Only a chain or bearing plan can be simulated. Give --rig FILE.");
  }
  const hasHammer = plan.steps.some(({ test }) => test && testKind(test).drive.needs);
  const rig =
    rigFile === undefined ? simulatorRig(hasHammer ? "bearing-hammer" : plan.kind) : readRigFile(rigFile);
  readySteps(plan, rig);
  return lab.addBench({ ...simulatedBench(plan.kind, flags, rig), ...sessionFlags(flags) });
}

/** Prints each step as it ends, and passes the technician's Enter on. */
function converse(bench: Bench, { json }: RunFlags): () => void {
  const say = json ? console.error : console.log;
  const input = createInterface({ input: process.stdin }).on("line", () => bench.confirm());
  let inputEnded = false;
  const stopIfUnanswerable = () => {
    if (!inputEnded || !bench.status().plan?.prompt?.confirm) return;
    console.error(
      "No one can answer, as standard input is closed. Run the plan in a terminal or the dashboard.",
    );
    bench.stop().catch(() => undefined);
  };
  input.on("close", () => {
    inputEnded = true;
    setImmediate(stopIfUnanswerable);
  });
  const told = new Set<number>();
  let lastPrompt: PlanStatus["prompt"];
  bench.on("status", ({ plan }) => {
    plan?.steps.forEach(({ name, outcome, detail }, index) => {
      if (outcome && !told.has(index)) say(`${outcome.toUpperCase().padEnd(8)}  ${name}: ${detail}`);
      if (outcome) told.add(index);
    });
    const prompt = plan?.prompt;
    if (prompt && prompt !== lastPrompt) {
      console.error(`> ${prompt.text}${prompt.confirm ? " Then press Enter." : ""}`);
      setImmediate(stopIfUnanswerable);
    }
    lastPrompt = prompt;
  });
  return () => input.close();
}

async function report(
  status: PlanStatus,
  simulated: boolean,
  { junit, json, dataDir }: RunFlags,
): Promise<void> {
  const name = simulated ? `${status.name} (simulated)` : status.name;
  const sessions = [
    ...new Set(status.steps.flatMap(({ runs }) => runs.map(({ session }) => join(dataDir, session)))),
  ];
  if (json) printJson({ ...status, simulated, sessions });
  else {
    const resumes = status.outcome === "aborted" ? " Run it again to resume." : "";
    console.log(
      [`\n${name}: ${status.outcome}.${resumes}`, ...sessions.map((dir) => `Session: ${dir}`)].join("\n"),
    );
  }
  if (junit) await writeWhole(junit, junitXml(name, status.steps));
  if (status.outcome !== "pass") process.exitCode = EXIT.limitFailed;
}

async function run(given: string, flags: RunFlags): Promise<void> {
  const plan = readPlanFile(pathOfPlan(given));
  if (flags.junit) await prepareReport(flags.junit, [given, flags.rig ?? given]);
  const signal = interruption();
  const lab = openLab({ dataDir: flags.dataDir, env: process.env });
  try {
    const bench = await benchFor(plan, lab, flags);
    const stops = [logBench(bench), converse(bench, flags)];
    const ended = bench.startPlan(plan, flags);
    void aborted(signal).then(() => bench.stop().catch(() => undefined));
    const status = await ended;
    for (const stop of stops) stop();
    await report(status, bench.status().simulated, flags);
  } finally {
    await closeLab(lab);
  }
}
