# A bearing support with ever thicker polymer films, each loaded to 14.7 kN.
# The plan asks for each film to be mounted, and gives it a session of its own.
version: 1
name: Film-thickness series
kind: bearing
repeats: 3

limits:
  - { quantity: secantNPerUm, min: 70.13 } # the least stiffness that the gears allow

steps:
  - { loadN: 14700, film: { thicknessMm: 0.1, modulusMPa: 200, poisson: 0.4 } }
  - { loadN: 14700, film: { thicknessMm: 0.25, modulusMPa: 200, poisson: 0.4 } }
  - { loadN: 14700, film: { thicknessMm: 0.5, modulusMPa: 200, poisson: 0.4 } }
  - { loadN: 14700, film: { thicknessMm: 1.0, modulusMPa: 200, poisson: 0.4 } }
