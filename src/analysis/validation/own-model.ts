import { formatNumber } from "../../core/number-text.ts";
import { messageOf, RigError } from "../../core/rig-error.ts";
import type { Chain, Specimen } from "../../models/specimen.ts";
import { rigLossParameter } from "./built-in-models.ts";
import type { Model } from "./model.ts";
import type { BearingConditions, ChainConditions } from "./observe.ts";

/** A researcher's own model. It is what a model module exports by default. */
interface OwnModelOf<Kind extends Specimen["kind"], Conditions> {
  kind: Kind;
  name: string;
  /** To be fitted, with the values to start from. */
  parameters?: Record<string, number>;
  /** ψ of the chain alone, or the secant stiffness in N/µm; undefined outside the model's range. */
  predict: (conditions: Conditions, parameters: Record<string, number>) => number | undefined;
}

export type OwnModel = OwnModelOf<"chain", ChainConditions> | OwnModelOf<"bearing", BearingConditions>;

export function asModel<Conditions>(own: OwnModelOf<Specimen["kind"], Conditions>): Model<Conditions> {
  const { name, parameters = {} } = own;
  const predict: Model<Conditions>["predict"] = (conditions, values) => {
    const current = Object.fromEntries(
      Object.entries(parameters).map(([id, given]) => [id, values[id] ?? given]),
    );
    try {
      const value = own.predict({ ...conditions }, current);
      return Number.isFinite(value) ? value : undefined;
    } catch (cause) {
      const at = Object.entries(conditions as object).flatMap(([key, value]) =>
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

/** The rig's own loss adds to any model of a chain. */
export function withRigLoss(model: Model<ChainConditions>, chain: Chain): Model<ChainConditions> {
  const rigLoss = rigLossParameter(chain);
  if (model.parameters.some(({ id }) => id === rigLoss.id)) return model;
  return {
    ...model,
    parameters: [...model.parameters, rigLoss],
    predict(conditions, values) {
      const absorption = model.predict(conditions, values);
      return absorption === undefined
        ? undefined
        : absorption + (values[rigLoss.id] ?? conditions.chain.rigAbsorption);
    },
  };
}
