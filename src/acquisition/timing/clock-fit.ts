import { USB_BURST_S } from "../health-counter.ts";

/** Of all deliveries within this time the promptest is kept, so that a backlog counts once. */
const BUCKET_S = 0.2;
/** Long enough to tell the drift to a few parts in 10⁵, and short enough to follow an oscillator that warms up. */
const WINDOW_S = 30;
/** Before this the drift cannot be told from the jitter. */
const SETTLE_S = 1.5;
/** Even the promptest delivery waits for the next USB frame. */
const USB_FRAME_S = 0.001;
/** The line passes through two deliveries, and the next nearest show how sharp the edge is that it lies on. */
const EDGE_RANK = 3;
/** The latest deliveries show whether the line still holds. */
const RECENT = 8;
/** A delivery that is later than this was held up, and by how much says nothing of the clock. */
const STALL_S = 2 * USB_BURST_S;
/** So many deliveries show the pattern of the delays, and this share of them is taken to be free of stalls. */
const LATEST = 48;
const UNSTALLED_SHARE = 0.75;

/** How a device's times stand to the host's. */
export interface Clock {
  readonly isSettled: boolean;
  /** Host seconds to one of the device's. */
  readonly slope: number;
  /** The standard uncertainty of a recent sample's time on the host's clock. */
  readonly uS: number;
  hostAt(deviceS: number): number;
  deviceAt(hostS: number): number;
}

/** A sample's time by its device, and when it reached the host. */
interface Delivery {
  deviceS: number;
  hostS: number;
}

const slopeOf = (from: Delivery, to: Delivery) => (to.hostS - from.hostS) / (to.deviceS - from.deviceS);

/** Andrew's monotone chain. */
function lowerHull(points: Delivery[]): Delivery[] {
  const hull: Delivery[] = [];
  for (const point of points) {
    while (
      hull.length > 1 &&
      slopeOf(hull[hull.length - 2], point) <= slopeOf(hull[hull.length - 2], hull[hull.length - 1])
    )
      hull.pop();
    hull.push(point);
  }
  return hull;
}

/**
 * The offset and drift of a device's clock against the host's. USB bursts and a busy host only ever make bytes late,
 * so the line is the one below all deliveries that lies nearest to them, which is an edge of their convex hull (the
 * linear-programming estimate of Moon, Skelly and Towsley). Distances are capped, so that a stall cannot tilt it.
 */
export class ClockFit implements Clock {
  slope: number;
  uS = 0;
  readonly #points: Delivery[] = [];
  readonly #latest: Delivery[] = [];
  #through: Delivery = { deviceS: 0, hostS: 0 };
  #bucketFromS = -Infinity;
  #firstHostS = NaN;
  #lastHostS = NaN;

  /** `slope` stands until the deliveries show it. */
  constructor(slope = 1) {
    this.slope = slope;
  }

  get isSettled(): boolean {
    return this.#lastHostS - this.#firstHostS >= SETTLE_S;
  }

  hostAt(deviceS: number): number {
    return this.#through.hostS + this.slope * (deviceS - this.#through.deviceS);
  }

  deviceAt(hostS: number): number {
    return this.#through.deviceS + (hostS - this.#through.hostS) / this.slope;
  }

  add(delivery: Delivery): void {
    const points = this.#points;
    const last = points.at(-1);
    if (!last) this.#firstHostS = delivery.hostS;
    this.#lastHostS = delivery.hostS;
    if (last && delivery.deviceS <= last.deviceS) return;
    if (this.#latest.push(delivery) > LATEST) this.#latest.shift();
    if (!last || delivery.hostS - this.#bucketFromS >= BUCKET_S) {
      this.#bucketFromS = delivery.hostS;
      points.push(delivery);
      while (points.length > RECENT && delivery.hostS - points[0].hostS > WINDOW_S) points.shift();
    } else if (this.#lateS(delivery) < this.#lateS(last)) points[points.length - 1] = delivery;
    else return;
    this.#fit();
  }

  #lateS({ deviceS, hostS }: Delivery): number {
    return hostS - this.hostAt(deviceS);
  }

  /** The delivery that a line of this slope rests on, and how late each one is beside that line. */
  #against(slope: number): { slope: number; through: Delivery; lateS: number[] } {
    const offsetsS = this.#points.map(({ deviceS, hostS }) => hostS - slope * deviceS);
    const leastS = Math.min(...offsetsS);
    return {
      slope,
      through: this.#points[offsetsS.indexOf(leastS)],
      lateS: offsetsS.map((each) => each - leastS),
    };
  }

  #fit(): void {
    const hull = this.isSettled && this.#points.length > 2 ? lowerHull(this.#points) : [];
    const slopes = [this.slope, ...hull.slice(1).map((point, index) => slopeOf(hull[index], point))];
    const cost = ({ lateS }: { lateS: number[] }) =>
      lateS.reduce((sum, each) => sum + Math.min(each, STALL_S), 0);
    const { slope, through, lateS } = slopes
      .map((each) => this.#against(each))
      .reduce((one, other) => (cost(other) < cost(one) ? other : one));
    [this.slope, this.#through] = [slope, through];
    const edgeS = lateS.toSorted((one, other) => one - other).at(EDGE_RANK) ?? STALL_S;
    const hiddenS = Math.max(USB_FRAME_S, this.#latticeS()) / Math.sqrt(3);
    this.uS = Math.hypot(hiddenS, edgeS, Math.min(...lateS.slice(-RECENT)));
  }

  /** Where a device keeps step with its adapter's bursts, its delays take only a few values, and the least may be one step. */
  #latticeS(): number {
    const lateS = this.#latest.map((delivery) => this.#lateS(delivery)).sort((one, other) => one - other);
    const steps = lateS
      .slice(1, Math.ceil(UNSTALLED_SHARE * lateS.length))
      .map((each, index) => each - lateS[index]);
    return Math.min(USB_BURST_S, Math.max(0, ...steps));
  }
}
