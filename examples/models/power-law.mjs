// A model of your own, for `rigscope compare --model`: ψ as a power of the amplitude and of the tension.
export default {
  kind: "chain",
  name: "Power law",

  // These are fitted, starting from the values here.
  parameters: { scale: 0.2, amplitudePower: -1.5, tensionPower: 0.5 },

  // ψ of the chain alone, or undefined outside the model's range.
  predict({ relativeAmplitude, tensionN }, { scale, amplitudePower, tensionPower }) {
    if (relativeAmplitude < 0.015 || relativeAmplitude > 0.03) return undefined;
    return scale * (relativeAmplitude / 0.02) ** amplitudePower * (tensionN / 500) ** tensionPower;
  },
};
