import type { Model, Parameter } from "../../analysis/validation/model.ts";
import { CHAIN_MODELS, MEASURED_TENSION_SLACK } from "../../models/chain.ts";
import type { Chain } from "../../models/specimen.ts";
import type { ChainConditions } from "./observe.ts";

function rigLossParameter({ rigAbsorption }: Chain): Parameter {
  return {
    id: "rigAbsorption",
    name: "the rig's own loss",
    given: rigAbsorption,
    typical: 0.01,
    notNegative: true,
  };
}

export function chainModels(given: Chain): Model<ChainConditions>[] {
  const friction = {
    id: "friction",
    name: "joint friction",
    given: given.friction,
    typical: 0.1,
    notNegative: true,
  };
  return Object.entries(CHAIN_MODELS).map(([id, { name, relativeU, absorption, outsideRange }]) => ({
    id,
    name,
    relativeU,
    parameters: [friction, rigLossParameter(given)],
    holds: (conditions) => !outsideRange(conditions.chain, conditions, MEASURED_TENSION_SLACK),
    outsideRange: (conditions) => outsideRange(conditions.chain, conditions, MEASURED_TENSION_SLACK),
    predict: (conditions, values) => absorption({ ...conditions.chain, ...values }, conditions),
  }));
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
