import { spanLengthM, type Span } from "../chain/span.ts";
import { HangingChain } from "./hanging-chain.ts";
import { ELASTIC_SLIP_RAD, Linkage, type Drive } from "./linkage.ts";
import { RestWatch } from "./rest-watch.ts";

/** Interpolates a quantity of the joints at a share of the span. */
function valueAt(values: Float64Array, position: number): number {
  const place = position * (values.length - 1);
  const joint = Math.min(Math.floor(place), values.length - 2);
  return values[joint] + (values[joint + 1] - values[joint]) * (place - joint);
}

/** One mounted chain: its links, the shape in which it would hang, and what can be read from them. Up is positive. */
export class LinkSpan {
  readonly #span: Span;
  readonly #hanging: HangingChain;
  readonly #linkage: Linkage;
  readonly #watch: RestWatch;
  readonly #mountedYM: Float64Array;
  readonly #firstModeShape: Float64Array;
  readonly #pluckJoint: number;
  readonly #drive: Drive = { preloadN: 0, dragPerS: 0, heldJoint: undefined, heldAtM: 0 };
  #setTensionN: number;

  constructor(span: Span, tensionN: number, pluckPosition: number, slipRad = ELASTIC_SLIP_RAD) {
    const links = span.joints - 1;
    this.#span = span;
    this.#setTensionN = tensionN;
    this.#hanging = new HangingChain(span, tensionN);
    this.#linkage = new Linkage(span, this.#hanging, slipRad);
    this.#watch = new RestWatch(this.#linkage, span.friction > 0 ? span.joints * slipRad : 0);
    this.#mountedYM = this.#hanging.yM.slice();
    this.#firstModeShape = this.#mountedYM.map((_, joint) => Math.sin((Math.PI * joint) / links));
    this.#pluckJoint = Math.min(links - 1, Math.max(1, Math.round(pluckPosition * links)));
  }

  get still(): boolean {
    return this.#watch.state === "still";
  }

  /** Whether the joints have stopped sliding. */
  get stuck(): boolean {
    return this.#watch.state !== "moving";
  }

  /** F₀: the set tension, or that of the slack chain if it is higher. */
  get staticTensionN(): number {
    return this.#hanging.tensionN;
  }

  /** In the link at the first end. */
  get gaugeTensionN(): number {
    return this.#linkage.tensionN[0];
  }

  /** Over all links, which leaves out the axial waves. */
  get meanTensionN(): number {
    const { tensionN } = this.#linkage;
    return tensionN.reduce((sum, linkN) => sum + linkN) / tensionN.length;
  }

  /** Of the middle below the chord, when no joint holds a moment. */
  get sagM(): number {
    return -valueAt(this.#hanging.yM, 0.5);
  }

  /** Friction can hold a sine-shaped span this far from where it would hang: 4·f·d₂/π. */
  get deadBandM(): number {
    return (4 * this.#span.friction * this.#span.pinDiameterMm) / (1000 * Math.PI);
  }

  /** The angle through which the joints have slid so far, summed over them. */
  get slidRad(): number {
    return this.#linkage.slidRad;
  }

  get energyJ(): number {
    return this.#linkage.energyJ;
  }

  /** The modal coordinate: the amplitude of the half sine in the displacement from the hanging shape. */
  get firstModeM(): number {
    const shape = this.#firstModeShape;
    let sum = 0;
    for (let joint = 0; joint < shape.length; joint++) {
      sum += (this.#linkage.yM[joint] - this.#hanging.yM[joint]) * shape[joint];
    }
    return (2 * sum) / (shape.length - 1);
  }

  /** Of the joint that the finger takes, from where it would hang. */
  get pluckJointM(): number {
    return this.#linkage.yM[this.#pluckJoint] - this.#hanging.yM[this.#pluckJoint];
  }

  /** From where the chain hung when it was mounted. */
  displacementAtM(position: number): number {
    return valueAt(this.#linkage.yM, position) - valueAt(this.#mountedYM, position);
  }

  velocityAtMPerS(position: number): number {
    return valueAt(this.#linkage.velocityYMPerS, position);
  }

  /** Moves on by a time that is short beside a swing. `fingerM` is where a finger takes its joint, if one holds it. */
  advance(stepS: number, tensionN: number, fingerM: number | undefined): void {
    if (tensionN !== this.#setTensionN) this.#hanging.setTension(tensionN);
    if (tensionN !== this.#setTensionN || fingerM !== undefined) this.#watch.disturb();
    this.#setTensionN = tensionN;
    if (this.still) return;

    const { massKgPerM, rigLossNsPerM } = this.#span;
    const lengthM = spanLengthM(this.#span);
    const firstModeRadPerS = (Math.PI / lengthM) * Math.sqrt(this.staticTensionN / massKgPerM);
    const criticalDragPerS = 2 * firstModeRadPerS;
    const rigDragPerS = rigLossNsPerM / ((massKgPerM * lengthM) / 2);
    const drive = this.#drive;
    drive.preloadN = this.#hanging.preloadN;
    drive.dragPerS = this.#watch.state === "stuck" ? Math.max(criticalDragPerS, rigDragPerS) : rigDragPerS;
    drive.heldJoint = fingerM === undefined ? undefined : this.#pluckJoint;
    drive.heldAtM = this.#hanging.yM[this.#pluckJoint] + (fingerM ?? 0);
    this.#linkage.advance(stepS, drive);
    this.#watch.observe(stepS, firstModeRadPerS);
  }
}
