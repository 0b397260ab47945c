import { capitalised, withUnit } from "../../../core/label-text.ts";
import type { Channel } from "../../../core/recording.ts";

/** "Tension, N". */
export const channelLabel = ({ name, unit }: Pick<Channel, "name" | "unit">) =>
  capitalised(withUnit(name, unit));
