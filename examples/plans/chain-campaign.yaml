# The published campaign on chain PR-12.7-1820-1: four tensions, relative amplitudes from 0.015 to 0.030.
# A finger's pluck starts at about 0.6 of its draw, so the rig's amplitude limit may keep it from the largest.
# Each decay passes through all the smaller amplitudes too. docs/plans.md describes every setting.
# Whether a model holds is for `rigscope compare` to say; the limits here only catch a faulty test.
version: 1
name: Published chain campaign
kind: chain
repeats: 1 # good runs for each step
retries: 2 # bad captures that a step may repeat
settle: { withinPercent: 2, forS: 0.3 } # friction in the joints holds a few newtons either way

limits:
  - { quantity: absorption, min: 0.03, max: 3 }

steps:
  - { tensionN: 250, relativeAmplitude: 0.015 }
  - { tensionN: 250, relativeAmplitude: 0.020 }
  - { tensionN: 250, relativeAmplitude: 0.025 }
  - { tensionN: 250, relativeAmplitude: 0.030 }
  - { tensionN: 500, relativeAmplitude: 0.015 }
  - { tensionN: 500, relativeAmplitude: 0.020 }
  - { tensionN: 500, relativeAmplitude: 0.025 }
  - { tensionN: 500, relativeAmplitude: 0.030 }
  - { tensionN: 750, relativeAmplitude: 0.015 }
  - { tensionN: 750, relativeAmplitude: 0.020 }
  - { tensionN: 750, relativeAmplitude: 0.025 }
  - { tensionN: 750, relativeAmplitude: 0.030 }
  - { tensionN: 1000, relativeAmplitude: 0.015 }
  - { tensionN: 1000, relativeAmplitude: 0.020 }
  - { tensionN: 1000, relativeAmplitude: 0.025 }
  - { tensionN: 1000, relativeAmplitude: 0.030 }
