import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openPort } from "../../src/acquisition/serial/open-port.ts";
import { addNewRig, connectChoices, editRig, removeRig } from "../../src/bench/connecting.ts";
import { openLab } from "../../src/bench/lab.ts";
import { listPlans } from "../../src/bench/plans/plan-listing.ts";
import { planPath, readPlanFile, savePlan } from "../../src/bench/plans/plan-files.ts";
import { latestRecords } from "../../src/bench/plans/plan-records.ts";
import { editOf, rigFormSchema } from "../../src/bench/rig-form.ts";
import { simulatorRig } from "../../src/cli/simulated-bench.ts";
import { readRigFile, saveEdit, savedRigFiles, saveRig } from "../../src/rig/rig-file.ts";
import { readSamples } from "../../src/pipeline/session-samples.ts";
import { openSession } from "../../src/storage/session-reader.ts";
import { chainDevice } from "../acquisition/linking.ts";
import { plainDevice } from "../acquisition/plain-device.ts";
import { statusOf } from "../support/bench.ts";
import { ptyPair } from "../support/pty.ts";
import { scratchDir } from "../support/system.ts";

const BY_HAND = `# The beam by the window.
name: Beam # as on its label
kind: generic
port:
  path: PORT # the left socket
rateHz: "200,0"
clockRelativeU: 0.00005
channels:
  - name: count
  # Calibrated with gauge blocks.
  - name: tip
    role: displacement
    unit: mm
    rawRange: [ 0, 1023 ]
    calibration: &probe { type: linear, unitsPerCount: 0.05, zero: 500, relativeU: 0.002, points: [ { raw: 520, reference: 1 } ] }
  - name: root # a spare
    unit: mm
    calibration: *probe
trigger: { channel: tip, level: 0.3 } # above the fan's hum
`;

function fileOf(text) {
  const path = join(scratchDir(), "beam.yaml");
  writeFileSync(path, text);
  return path;
}

/** What the page would send for a rig, with these changes. */
const formOf = (rig, changes = {}) => rigFormSchema.parse({ ...rig, specimen: undefined, ...changes });

function edited(changes, text = BY_HAND) {
  const path = fileOf(text);
  const before = readRigFile(path);
  const edit = editOf(before, formOf(before, changes), { ports: [], surveys: new Map() });
  saveEdit(path, edit);
  expect(readRigFile(path)).toEqual(edit.after);
  return { rig: edit.after, text: readFileSync(path, "utf8") };
}

function newLab() {
  const lab = openLab({ dataDir: scratchDir() });
  onTestFinished(() => lab.close());
  return lab;
}

const TIP = { name: "tip", source: 2, role: "displacement", unit: "mm" };

test("an edit changes in the file only what was edited", () => {
  const plain = BY_HAND.replace("&probe ", "").replace("    calibration: *probe\n", "");
  expect(edited({}, plain).text).toBe(plain);
  const port = { path: "COM7", dataBits: 7 };
  expect(edited({ name: "Балка: 2", port }, plain).text).toBe(
    plain
      .replace("name: Beam", 'name: "Балка: 2"')
      .replace("PORT # the left socket", "COM7 # the left socket\n  dataBits: 7"),
  );
});

test("a calibration and the trigger follow a channel to another name, place and unit", () => {
  const channels = [
    { ...TIP, name: "root", was: "tip", unit: "µm" },
    { name: "tip", was: "root", source: 3, role: "other", unit: "mm" },
  ];
  const { rig, text } = edited({ channels });
  const points = (reference) => [{ raw: 520, reference }];
  expect(rig.channels).toMatchObject([
    {
      name: "root",
      source: 2,
      rawRange: [0, 1023],
      calibration: { unitsPerCount: 50, zero: 500, relativeU: 0.002, points: points(1000) },
    },
    { name: "tip", source: 3, calibration: { unitsPerCount: 0.05, points: points(1) } },
  ]);
  expect(rig.trigger).toMatchObject({ channel: "root", level: 300 });
  expect(text).toMatch(/# Calibrated with gauge blocks\.\n {2}- name: root\n[^]*name: tip # a spare/);
});

test("a unit of another kind is refused until the calibration is discarded, and a stale form is refused", () => {
  const volts = { ...TIP, role: "vibration", unit: "V" };
  expect(() => edited({ channels: [volts] })).toThrow("calibrated in mm, which cannot be turned into V");
  const { rig } = edited({ channels: [{ ...volts, discardsCalibration: true }] });
  expect([rig.channels[0].calibration, rig.trigger.level]).toEqual([undefined, undefined]);
  expect(() => edited({ channels: [{ ...TIP, was: "gone" }] })).toThrow('no longer has "gone"');
});

test("a rig from the command line is edited and removed while it records, and loses nothing", async (context) => {
  const line = (i) => `${i},520,500\n`;
  const ports = [
    await plainDevice(context, line, { rateHz: 200 }),
    await plainDevice(context, line, { rateHz: 200 }),
  ];
  const file = fileOf(BY_HAND.replace("PORT", ports[0]));
  const lab = newLab();
  const bench = await lab.addRig(readRigFile(file), file);
  const recording = () => statusOf(bench, ({ health }) => health.samples).toBeGreaterThan(20);
  await recording();
  await bench.tare("tip");

  const sessions = [bench.sessionDir];
  const channels = [
    { name: "count", source: 1, role: "other" },
    { ...TIP, name: "end", was: "tip", unit: "µm" },
  ];
  await editRig(lab, "beam", formOf(bench.rig, { name: "Long beam", channels }));
  await recording();
  sessions.push(bench.sessionDir);
  await editRig(lab, "long-beam", formOf(bench.rig, { port: { path: ports[1] } }));
  await recording();
  expect(bench.status().link.port).toBe(ports[1]);
  // Without its tare it would read 1000 µm.
  expect(bench.recent(1).channels[1].values.at(-1)).toBe(0);

  const other = { name: "long  BEAM", port: { path: ports[0] }, rateHz: 200, channels };
  await expect(addNewRig(lab, formOf(other))).rejects.toThrow("already a rig named");
  await addNewRig(lab, formOf(other, { name: "Beam" }));
  const refused = (changes) => expect(editRig(lab, "long-beam", formOf(bench.rig, changes))).rejects;
  await refused({ name: "beam" }).toThrow("already a rig named");
  await refused({ port: { path: ports[0] } }).toThrow('in use by "Beam"');

  await removeRig(lab, "long-beam");
  await removeRig(lab, "beam");
  expect([lab.benches(), savedRigFiles(lab.dataDir)]).toEqual([[], []]);
  expect(readRigFile(file)).toMatchObject({ name: "Long beam", port: { path: ports[1] } });
  expect(readdirSync(join(lab.dataDir, "rigs", "removed"))).toEqual(["beam.rig.yaml"]);
  (await openPort(ports[1], 115200)).destroy();

  const counts = [];
  for (const dir of sessions) {
    for await (const { channels } of readSamples(await openSession(dir))) counts.push(...channels[0].values);
  }
  expect(counts).toEqual(counts.map((_, index) => counts[0] + index));
});

test("channels that went by their names stay on their columns when renamed, and so do those of a renamed device", async (context) => {
  const first = await plainDevice(context, () => "x:1,load:2\n");
  const second = await plainDevice(context, () => "3,4\n");
  const file = fileOf(`name: Pair
kind: generic
port: { path: ${first} }
rateHz: 100
devices:
  - { name: gauge, port: { path: ${second} }, rateHz: 100 } # borrowed
channels: [{ name: load }, { name: x }, { name: a, device: gauge }, { name: b, device: gauge }]
`);
  const lab = newLab();
  const bench = await lab.addRig(readRigFile(file), file);
  const readings = () => expect.poll(() => bench.recent(1).channels.map(({ values }) => values.at(-1)));
  await readings().toEqual([2, 1, 3, 4]);
  const channels = [
    { name: "force", was: "load", role: "other" },
    { name: "x", role: "other" },
    { name: "b", device: "dial", role: "other" },
  ];
  const devices = [{ ...bench.rig.devices[0], name: "dial", was: "gauge" }];
  await editRig(lab, "pair", formOf(bench.rig, { channels, devices }));
  await readings().toEqual([2, 1, 4]);
  expect(readFileSync(file, "utf8")).toMatch(/name: dial.* # borrowed/);
});

test("a plan is not cut short by an edit or a removal, and its place and outcomes follow a new name", async (context) => {
  const { host, device } = await ptyPair(context);
  chainDevice({ automatic: false, speed: 5 }).attach(await openPort(device, 115200));
  const lab = newLab();
  const file = saveRig(lab.dataDir, { ...simulatorRig("chain"), port: { path: host, baudRate: 115200 } });
  expect((await connectChoices(lab)).rigs).toMatchObject([{ id: "chain-rig", isRunning: false }]);
  await editRig(lab, "chain-rig", formOf(readRigFile(file)));
  const [bench] = lab.benches();
  await statusOf(bench, ({ link }) => link.kind).toBe("streaming");

  const steps = "[{ tensionN: 500, amplitudeMm: 10 }, { tensionN: 750, amplitudeMm: 10 }]";
  await savePlan(lab.dataDir, "two.yaml", `name: Two\nkind: chain\nsteps: ${steps}\n`);
  const ended = bench.startPlan(readPlanFile(planPath(lab.dataDir, { file: "two.yaml", shipped: false })));
  const rename = () => editRig(lab, "chain-rig", formOf(bench.rig, { name: "Other" }));
  await expect(removeRig(lab, "chain-rig")).rejects.toThrow("A plan is running");
  await expect(rename()).rejects.toThrow("A plan is running");
  expect(readRigFile(file).name).toBe("Chain rig");
  while (!bench.status().plan.steps[0].outcome) await once(bench, "status");
  await bench.stop();
  await ended;

  await bench.setForce(300);
  await rename();
  expect([bench.id, bench.status().setPointN]).toEqual(["other", 300]);
  expect((await listPlans(lab.dataDir, bench.firstRig, true))[0].stepsLeft).toEqual([2]);
  expect(await latestRecords(lab.dataDir, bench.rig)).toHaveLength(1);
});
