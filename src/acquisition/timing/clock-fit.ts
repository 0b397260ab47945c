/** Of all deliveries within this time the promptest is kept, so that a backlog counts once. */
const BUCKET_S = 0.2;
/** Long enough to tell the drift to a few parts in 10⁵, and short enough to follow an oscillator that warms up. */
const WINDOW_S = 30;
/** Before this the drift cannot be told from the jitter. */
const SETTLE_S = 1;
/** Even the promptest delivery waits for the next USB frame. */
const USB_FRAME_S = 0.001;
/** The line passes through two deliveries, and the next nearest show how sharp the edge is that it lies on. */
const EDGE_RANK = 3;
/** The latest deliveries show whether the line still holds. */
const RECENT = 8;

/** How a device's times stand to the host's. */
export interface Clock {
  readonly isSettled: boolean;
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
 * so the line is the one below all deliveries that lies nearest to them: the edge of their convex hull that spans
 * their mean (the linear-programming estimate of Moon, Skelly and Towsley).
 */
export class ClockFit implements Clock {
  /** Host seconds to one of the device's. */
  slope: number;
  uS = 0;
  readonly #points: Delivery[] = [];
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

  #fit(): void {
    const points = this.#points;
    if (this.isSettled && points.length > 2) {
      const meanS = points.reduce((sum, { deviceS }) => sum + deviceS, 0) / points.length;
      const hull = lowerHull(points);
      const end = hull.findIndex(({ deviceS }) => deviceS > meanS);
      this.slope = slopeOf(hull[end - 1], hull[end]);
    }
    this.#through = points.reduce((one, other) => (this.#lateS(other) < this.#lateS(one) ? other : one));
    const lateS = points.map((point) => this.#lateS(point));
    const edgeS = lateS.toSorted((one, other) => one - other)[Math.min(EDGE_RANK, lateS.length - 1)];
    this.uS = Math.hypot(USB_FRAME_S / Math.sqrt(3), edgeS, Math.min(...lateS.slice(-RECENT)));
  }
}
