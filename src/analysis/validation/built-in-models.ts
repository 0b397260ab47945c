import { supportStiffness } from "../../models/bearing.ts";
import { CHAIN_MODELS, MEASURED_TENSION_SLACK } from "../../models/chain.ts";
import type { Bearing, Chain } from "../../models/specimen.ts";
import type { Model, Parameter } from "./model.ts";
import type { BearingConditions, ChainConditions } from "./observe.ts";

export function rigLossParameter({ rigAbsorption }: Chain): Parameter {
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
  return Object.entries(CHAIN_MODELS).map(([id, { name, absorption, outsideRange }]) => ({
    id,
    name,
    parameters: [friction, rigLossParameter(given)],
    holds: (conditions) => !outsideRange(conditions.chain, conditions, MEASURED_TENSION_SLACK),
    outsideRange: (conditions) => outsideRange(conditions.chain, conditions, MEASURED_TENSION_SLACK),
    predict: (conditions, values) => absorption({ ...conditions.chain, ...values }, conditions),
  }));
}

function bearingParameters(bearings: Bearing[]): Parameter[] {
  const given = bearings[0].preloadFactor;
  const preload = { id: "preloadFactor", name: "the preload factor β", given, typical: 1, notNegative: true };
  const film = bearings.find((bearing) => bearing.film?.thicknessMm)?.film;
  if (!film) return [preload];
  const compliance = 1 / film.modulusMPa;
  const modulus = { id: "modulusMPa", name: "the film's modulus", unit: "MPa", reciprocal: true };
  return [preload, { ...modulus, given: compliance, typical: compliance, notNegative: true }];
}

/** C = F/(β·δ_b + δ_p). The film is fitted by its compliance, in which δ_p is linear and which may be zero. */
export function bearingModel(bearings: Bearing[]): Model<BearingConditions> {
  return {
    id: "published",
    name: "Published",
    parameters: bearingParameters(bearings),
    holds: ({ loadN }) => loadN > 0,
    predict({ bearing, loadN }, { preloadFactor = bearing.preloadFactor, modulusMPa: compliance }) {
      const { bearingDeflectionUm, filmDeflectionUm } = supportStiffness(bearing, loadN);
      const filmFactor = compliance === undefined ? 1 : compliance * (bearing.film?.modulusMPa ?? 0);
      const deflectionUm = preloadFactor * bearingDeflectionUm + filmFactor * filmDeflectionUm;
      return deflectionUm > 0 ? loadN / deflectionUm : undefined;
    },
  };
}
