# The gearbox of the GAZ-53 lorry, from a published table; some of its digits are restored from a damaged scan.
# Each part's need or limit is the published one for 150,000 km. Gear 3's acting contact load factor and
# gear 1's bending life are illegible, and so are left out.
version: 1
name: GAZ-53 gearbox
equalLife:
  baseKm: 150000
  plannedKm: 250000
  distancesKm: [150000, 200000, 250000, 300000, 500000]
  parts:
    - name: Input shaft, rear
      kind: bearing
      fitted: 39000
      needed: 57540
      published: { lifeKm: 50000, levels: [57540, 62870, 68070, 70790, 83180] }
    - name: Output shaft, front
      kind: bearing
      fitted: 26630
      needed: 23440
      published: { lifeKm: 220000, levels: [23440, 25700, 27540, 28840, 34670] }
    - name: Output shaft, rear
      kind: bearing
      fitted: 40000
      needed: 53700
      published: { lifeKm: 60000, levels: [53700, 58880, 63100, 66830, 77620] }
    - name: Countershaft, front
      kind: bearing
      fitted: 39000
      needed: 23170
      published: { lifeOverKm: 500000, levels: [23170, 25700, 27540, 28840, 33500] }
    - name: Countershaft, rear
      kind: bearing
      fitted: 40000
      needed: 26300
      published: { lifeOverKm: 500000, levels: [26300, 28840, 30900, 32360, 37580] }
    - name: Gear 1, bending
      kind: bending
      unit: kgf/mm²
      acting: 66
      limit: 64
      published: { levels: [64, 62, 60, 58, 56] }
    - name: Gear 1, contact
      kind: contact
      acting: 19.8
      limit: 26
      published: { lifeKm: 300000, levels: [26, 24, 22, 20, 18] }
    - name: Gear 2, bending
      kind: bending
      unit: kgf/mm²
      acting: 70
      limit: 73
      published: { lifeKm: 250000, levels: [73, 71.5, 70, 68.5, 64] }
    - name: Gear 2, contact
      kind: contact
      acting: 19.8
      limit: 39
      published: { lifeOverKm: 500000, levels: [39, 37.5, 36, 34.5, 28] }
    - name: Gear 3, bending
      kind: bending
      unit: kgf/mm²
      acting: 52
      limit: 49
      published: { lifeKm: 90000, levels: [49, 47.5, 46, 45, 44.5] }
    - name: Gear 3, contact
      kind: contact
      limit: 16
      published: { lifeOverKm: 500000, levels: [16, 15, 14, 13, 11] }
