import { formatNumber } from "../../core/number-text.ts";
import { messageOf, RigError } from "../../core/rig-error.ts";
import type { Model } from "./model.ts";

/** A researcher's own model. It is what a model module exports by default. */
export interface OwnModel {
  /** Of the specimen. */
  kind: string;
  name: string;
  /** To be fitted, with the values to start from. */
  parameters?: Record<string, number>;
  /** ψ of the chain alone, or the secant stiffness in N/µm; undefined outside the model's range. */
  predict: (conditions: object, parameters: Record<string, number>) => number | undefined;
}

export function asModel<Conditions extends object>(own: OwnModel): Model<Conditions> {
  const { name, parameters = {} } = own;
  const predict: Model<Conditions>["predict"] = (conditions, values) => {
    const current = Object.fromEntries(
      Object.entries(parameters).map(([id, given]) => [id, values[id] ?? given]),
    );
    try {
      const value = own.predict({ ...conditions }, current);
      return Number.isFinite(value) ? value : undefined;
    } catch (cause) {
      const at = Object.entries(conditions).flatMap(([key, value]) =>
        typeof value === "number" ? `${key} ${formatNumber(value)}` : [],
      );
      const message = `The model "${name}" failed at ${at.join(", ")}: ${messageOf(cause)}. Correct its predict function.`;
      throw new RigError("model-failed", message, { cause });
    }
  };
  return {
    id: `own:${name}`,
    name,
    parameters: Object.entries(parameters).map(([id, given]) => ({
      id,
      name: id,
      given,
      typical: Math.abs(given) || 1,
    })),
    holds: (conditions) => predict(conditions, {}) !== undefined,
    predict,
  };
}
