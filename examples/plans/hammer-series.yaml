# The dynamic stiffness of a bearing at three loads, each from five hits of an instrumented hammer.
version: 1
name: Hammer series
kind: bearing
repeats: 5
retries: 5 # a double hit or an overload is struck again

limits:
  - { quantity: dynamicStiffnessNPerUm, min: 70.13 }

steps:
  - { test: response, loadN: 1000 }
  - { test: response, loadN: 5000 }
  - { test: response, loadN: 10000 }
