import { Gauge, type GaugeOptions } from "./device/gauge.ts";
import { VirtualDevice, type DeviceOptions } from "./virtual-device.ts";
import { BearingPlant, type BearingOptions } from "./bearing/bearing-plant.ts";
import { HAMMER_RATE_HZ } from "./bearing/hammer.ts";

export type SimulatedBearingOptions = BearingOptions & DeviceOptions & { gauge?: true | GaugeOptions };

/** The rate that suits the fastest sensor of the rig's own device, where that is not the usual one. */
function suitableRateHz({ hammer, gauge, loadRateHz }: BearingOptions): number | undefined {
  if (hammer) return HAMMER_RATE_HZ;
  return gauge ? loadRateHz : undefined;
}

/** The bearing rig's own device, and the gauge on its second port if it has one. */
export class VirtualBearing extends VirtualDevice {
  declare readonly plant: BearingPlant;
  readonly gauge?: Gauge;

  constructor(options: SimulatedBearingOptions) {
    const { gauge, seed, rateHz = suitableRateHz(options) } = options;
    const plant = new BearingPlant(options);
    super({ ...options, rateHz, plant });
    if (gauge) this.gauge = new Gauge(plant.instruments.probes, this, gauge === true ? {} : gauge, seed);
  }

  override close(): void {
    super.close();
    this.gauge?.close();
  }
}
