import { expect, test } from "vitest";
import { serialConnector } from "../../src/acquisition/serial-port.ts";
import { openLab } from "../../src/bench/lab.ts";
import { calibrationSchema } from "../../src/rig/calibration-schema.ts";
import { rigSchema } from "../../src/rig/rig-schema.ts";
import { plainDevice } from "../acquisition/plain-device.ts";
import { streamingBench } from "../support/bench.ts";
import { scratchDir } from "../support/system.ts";

test("a scale that was calibrated in grams reads the same force when it starts again in kilograms", async (context) => {
  let reading = "2000.0 g";
  const path = await plainDevice(context, () => `${reading}\r\n`);
  const channels = [{ name: "load", unit: "N" }];
  const rig = rigSchema.parse({ name: "Scale", kind: "generic", port: { path }, rateHz: 100, channels });
  const forceN = (bench) => bench.recent(1).channels.at(0)?.values.at(-1);
  const open = async (rig) => {
    const lab = openLab({ dataDir: scratchDir() });
    return { lab, bench: await streamingBench(lab, { rig, connect: serialConnector(rig.port) }) };
  };

  const first = await open(rig);
  expect(forceN(first.bench)).toBeCloseTo(2 * 9.80665, 9);
  await first.bench.calibrate("load", calibrationSchema.parse({ type: "linear", unitsPerCount: 0.01 }));
  reading = "2.0000 kg";
  await first.lab.close();
  expect(forceN((await open(first.bench.rig)).bench)).toBeCloseTo(20, 9);
});
