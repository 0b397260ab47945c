import { capitalised } from "../core/label-text.ts";
import { RigError } from "../core/rig-error.ts";
import type { TextTable } from "../documents/document.ts";
import { loadCycles } from "../models/gears/allowable.ts";
import { forBoth, GEAR_NAMES } from "../models/gears/pair.ts";
import { TOOTH_FORMS } from "../models/gears/pairing.ts";
import { STEELS, steelsOfGrade } from "../models/gears/steels.ts";
import {
  pairStrength,
  type GearStrength,
  type Material,
  type Service,
  type Strength,
} from "../models/gears/strength.ts";
import { strengthCharts } from "./charts/strength-charts.ts";
import { sectionOf, type Description, type Section } from "./description.ts";
import { loadOf, runningPairOf, speedOf, titleOf } from "./drive.ts";
import { FORMULAS } from "./formulas.ts";
import { fixed, rounded, sideBySide, type Calculation } from "./sheet.ts";

function materialOf(settings: Section<"strength">["pinion"], gear: string): Material {
  const entries = steelsOfGrade(settings.steel);
  if (entries.length === 0) {
    const grades = [...new Set(STEELS.map(({ grade }) => grade))].join(", ");
    throw new RigError(
      "unknown-steel",
      `The ${gear}'s steel "${settings.steel}" is not known. Choose from ${grades}.`,
    );
  }
  const matching = entries.filter(({ treatment }) => treatment === (settings.treatment ?? treatment));
  if (matching.length === 1) return { ...settings, steel: matching[0] };
  const treatments = entries.map(({ treatment }) => treatment).join(" or ");
  throw new RigError(
    "unknown-treatment",
    `The ${gear}'s steel ${entries[0].grade} is listed as ${treatments}. Set its treatment to match.`,
  );
}

function serviceOf(description: Description): Service {
  const { hours = 0, steps = [{ torque: 1, hours }], pinion, wheel } = sectionOf(description, "strength");
  return {
    steps: steps.map((step) => ({
      torque: step.torque,
      cycles: loadCycles(step.speedRpm ?? speedOf(description), step.hours),
    })),
    meshesPerTurn: [pinion.meshesPerTurn, wheel.meshesPerTurn],
  };
}

function failuresTable({ failures, torqueNm }: Strength): TextTable {
  return {
    title: `Stresses under ${rounded(torqueNm)} N·m on the pinion`,
    headings: ["Failure", "Acting, MPa", "Allowable, MPa", "Allowable torque, N·m"],
    rows: failures.map(({ name, actingMPa, allowableMPa, allowableTorqueNm }) => [
      capitalised(name),
      fixed(actingMPa, 1),
      fixed(allowableMPa, 1),
      rounded(allowableTorqueNm),
    ]),
  };
}

function gearsTable({ gears }: Strength): TextTable {
  return sideBySide<GearStrength>(
    "Allowable stresses",
    [
      ["Pinion", gears[0]],
      ["Wheel", gears[1]],
    ],
    [
      ["Steel", ({ steel }) => `${steel.grade} ${steel.treatment}`],
      ["Hardness, HB", ({ hardnessHb }) => fixed(hardnessHb, 0)],
      ["Equivalent cycles N_HE, 10⁶", ({ contact }) => rounded(contact.equivalentCycles / 1e6)],
      ["Life factor K_HL", ({ contact }) => fixed(contact.lifeFactor, 3)],
      ["Safety S_H", ({ contact }) => fixed(contact.safety, 2)],
      ["[σ_H], MPa", ({ contact }) => fixed(contact.stressMPa, 1)],
      ["Equivalent cycles N_FE, 10⁶", ({ bending }) => rounded(bending.equivalentCycles / 1e6)],
      ["Life factor K_FL", ({ bending }) => fixed(bending.lifeFactor, 3)],
      ["Safety S_F", ({ bending }) => fixed(bending.safety, 2)],
      ["[σ_F], MPa", ({ bending }) => fixed(bending.stressMPa, 1)],
      ["Form factor Y_Fa", ({ formFactor }) => fixed(formFactor.bending, 3)],
      ["Notch factor Y_Sa", ({ formFactor }) => fixed(formFactor.notch, 3)],
    ],
  );
}

function pairingsTable({ pairings }: Strength): TextTable {
  return sideBySide(
    "The same steels in other pairs",
    TOOTH_FORMS.map((form) => [capitalised(form), pairings[form]]),
    [
      ["[σ_H] of the pair, MPa", ({ allowableMPa }) => fixed(allowableMPa, 1)],
      ["Pinion harder by, HB", ({ stepHb }) => fixed(stepHb, 0)],
      ["Wanted, HB", ({ wantedStepHb }) => fixed(wantedStepHb, 0)],
    ],
  );
}

const OPEN_DRIVE = {
  code: "open-drive",
  message:
    "An open drive is sized on root fracture. It tends to wear before it pits, and wear has no accepted calculation.",
};

/** Acting and allowable stresses of a spur pair, and the failure that governs. */
export function calculateStrength(description: Description): Calculation {
  const settings = sectionOf(description, "strength");
  const { pair, warnings } = runningPairOf(description);
  const materials = forBoth((side) => materialOf(settings[GEAR_NAMES[side]], GEAR_NAMES[side]));
  const strength = pairStrength(pair, loadOf(description), materials, serviceOf(description));
  const allowableTorqueNm = Math.min(...strength.failures.map((failure) => failure.allowableTorqueNm));
  return {
    figures: { ...strength, allowableTorqueNm },
    sheet: {
      title: titleOf(description, pair),
      headlines: [
        { label: "Governing failure", value: capitalised(strength.governing) },
        { label: "Allowable torque", value: rounded(allowableTorqueNm), unit: "N·m" },
        { label: "Acting torque", value: rounded(strength.torqueNm), unit: "N·m" },
      ],
      tables: [failuresTable(strength), pairingsTable(strength), gearsTable(strength)],
      checks: strength.checks,
      warnings: [...warnings, ...strength.warnings, ...(settings.drive === "open" ? [OPEN_DRIVE] : [])],
      charts: strengthCharts(strength),
      formulas: FORMULAS.strength,
    },
  };
}
