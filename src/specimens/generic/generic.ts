import type { SpecimenKind } from "../../kinds/specimen-kind.ts";

/** A rig with no specimen or model. Its decays are analysed in the channel's own unit. */
export const generic: SpecimenKind<never> = {
  id: "generic",
  order: 9,
  words: { force: "force", run: "decay", invitation: "Strike or release the specimen.", excite: "Pluck" },
  tests: ["decay", "stiffness", "response"],
  roles: [],
  steps: { takes: ["tensionN", "loadN"] },
};
