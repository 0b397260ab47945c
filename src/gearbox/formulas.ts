import type { Formula } from "./sheet.ts";

const HERTZ: Formula = [
  "published",
  "Hertz stress σ_H = 0.418·√(q·E/ρ), with q = 2·M·K_Hβ·K_Hv·K_ε/(d·b·cos α_w)",
];
const FILM: Formula = ["handbook", "Oil film ∝ speed^0.7 · ρ^0.43 · load^−0.13 (Dowson and Higginson)"];

const ALLOWABLE: Formula[] = [
  [
    "published",
    "The steels; [σ_H] = σ_Hlim·K_HL/S_H and [σ_F] = σ_Flim·K_FC·K_FL/S_F; the equivalent cycles",
  ],
  ["restored", "The powers of ten of N_H0; N_F0 = 4·10⁶; 5·10⁴ cycles as the limit of a brief overload"],
];

/** What each calculation rests on. */
export const FORMULAS = {
  pair: [
    ["handbook", "Involute geometry, undercut, tip thickness, contact ratio and specific sliding"],
    HERTZ,
    [
      "restored",
      "Tips shortened to keep the clearance; the tangential load in the published excavator figures",
    ],
    ["derived", "The choice of shifts; the contact that is left on an undercut tooth"],
    FILM,
  ],
  steels: ALLOWABLE,
  strength: [
    ...ALLOWABLE,
    ["published", "The pairing rules"],
    HERTZ,
    [
      "handbook",
      "Root stress σ_F = F_t·K_Hβ·K_Hv·Y_Fa·Y_Sa/(b·m), with Y_Fa and Y_Sa of DIN 3990-3 method C",
    ],
    ["derived", "The failure that governs is the one that the least torque brings about"],
  ],
  supports: [
    [
      "derived",
      "Misalignment γ = γ₀/(1 + c·b³/(12·k)) + (R_A/C_A − R_B/C_B)/L, with k = L²·C_A·C_B/(C_A + C_B)",
    ],
    ["published", "K_Hβ = 1 + 0.4·b·c·γ/q + 0.1·(b/d)² (Petrusevich)"],
    ["restored", "The 0.1 in K_Hβ; the units of the bearing's deflection and the film's bedding χ"],
    HERTZ,
    [
      "published",
      "Life σ_H^m·N = C; stiffness C = F/(β·δ_b + δ_p); least stiffness [C] = 2·M·sin α/(r_b·ΔA)",
    ],
    ["handbook", "Mesh stiffness c = 14 N/(mm·µm), unless another is given"],
  ],
  life: [
    [
      "published",
      "σ^m·N = const, with m = 3.33 for bearings, 9 for bending and 3 for the contact load factor",
    ],
    ["published", "Capacity C(S) = C(S₀)·(S/S₀)^(1/m); a gear's limit scales by (S₀/S)^(1/m)"],
    ["restored", "Some digits of the published GAZ-53 table"],
    ["derived", "The lives at other loads, and the loads at which the weakest part changes"],
  ],
  synthesis: [
    ["published", "The method: a line of straight, circular and involute segments; ρ₀ = r·(1 + tan α/tan λ)"],
    [
      "derived",
      "Flank curvatures by Euler–Savary; profiles and contact ratio from the rack's advance dr/cos α",
    ],
    ["derived", "The search for equal strength, the root fillets and the check for interference"],
    HERTZ,
    FILM,
  ],
} satisfies Record<string, Formula[]>;
