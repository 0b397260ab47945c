import type { Capability, Command, Identity } from "../../firmware-protocol/messages.ts";
import type { LinkState } from "../acquisition/link-state.ts";
import type { Link } from "../acquisition/link.ts";
import { RigError } from "../core/rig-error.ts";

/** The worst comes first. */
const STATES: LinkState["kind"][] = ["lost", "stalled", "connecting", "waiting", "streaming", "closed"];
const ACTUATORS: Capability[] = ["set", "ramp", "pluck"];

const can = ({ identity }: Link, kind: string) =>
  identity?.capabilities.some((each) => each === kind) ?? false;
const unloads = (command: Command) =>
  command.kind === "safe" || (command.kind === "set" && command.forceN === 0);

/** The links to a rig's several devices, as one feed. It is as well as the worst of them, and says which that is. */
export class DeviceLinks {
  readonly #links: Link[];
  readonly #labels: string[];

  constructor(links: Link[], labels: string[]) {
    this.#links = links;
    this.#labels = labels;
  }

  get states(): LinkState[] {
    return this.#links.map(({ state }) => state);
  }

  get state(): LinkState {
    const { states } = this;
    const rank = ({ kind }: LinkState) => STATES.indexOf(kind);
    const worst = states.reduce((one, other) => (rank(other) < rank(one) ? other : one));
    const device = this.#labels[states.indexOf(worst)];
    if (worst.kind === "lost") return { ...worst, reason: `${device}: ${worst.reason}` };
    return worst.kind === "stalled" || worst.kind === "waiting" ? { ...worst, device } : worst;
  }

  /** With all that any of them can do. */
  get identity(): Identity | undefined {
    const identities = this.#links.flatMap(({ identity }) => identity ?? []);
    const capabilities = [...new Set(identities.flatMap((identity) => identity.capabilities))];
    return identities.length > 0 ? { ...identities[0], capabilities } : undefined;
  }

  get wasLeftSafe(): boolean | undefined {
    if (this.#links.some(({ wasLeftSafe }) => wasLeftSafe === undefined)) return undefined;
    return this.#commanded().every(({ wasLeftSafe }) => wasLeftSafe);
  }

  start(): void {
    for (const link of this.#links) link.start();
  }

  /** The safe state goes to every actuator. Nothing is loaded or moved while a sensor is away. */
  async send(command: Command): Promise<void> {
    const commanded = this.#commanded();
    if (command.kind === "safe") return void (await Promise.all(commanded.map((link) => link.send(command))));
    const target = commanded.find((link) => can(link, command.kind)) ?? commanded[0];
    const away = this.#links.findIndex((link) => link !== target && link.state.kind !== "streaming");
    if (away >= 0 && !unloads(command)) {
      const message = `${this.#labels[away]} is sending nothing, so "${command.kind}" was not sent. Check its power and cable.`;
      throw new RigError("link-lost", message);
    }
    await target.send(command);
  }

  handshake(): void {
    for (const link of this.#links) link.handshake();
  }

  async close(): Promise<void> {
    await Promise.all(this.#links.map((link) => link.close()));
  }

  /** Those with an actuator, or else one that answers. */
  #commanded(): Link[] {
    const moving = this.#links.filter((link) => ACTUATORS.some((kind) => can(link, kind)));
    return moving.length > 0 ? moving : [this.#links.find(({ identity }) => identity) ?? this.#links[0]];
  }
}
