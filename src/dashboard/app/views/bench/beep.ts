import { remembered } from "../../state/preferences.ts";

export const beepChoice = remembered("beep", ["off", "on"]);

/** Pitches in Hz: one high note, two low ones, and a warble. */
const TUNES = { good: [1046], repeat: [330, 330], alarm: [880, 587, 880, 587] };
const NOTE_S = 0.16;
const VOLUME = 0.2;

let audio: AudioContext | undefined;

export function beep(tune: keyof typeof TUNES): void {
  if (beepChoice.peek() === "off") return;
  // A browser holds sound back until the page has been touched, and would then play it all at once.
  if (!navigator.userActivation.hasBeenActive) return;
  const context = (audio ??= new AudioContext());
  TUNES[tune].forEach((frequency, index) => {
    const startS = context.currentTime + index * NOTE_S * 1.4;
    const note = new OscillatorNode(context, { frequency });
    const fade = new GainNode(context, { gain: VOLUME });
    fade.gain.setTargetAtTime(0, startS + NOTE_S * 0.7, NOTE_S / 15);
    note.connect(fade).connect(context.destination);
    note.start(startS);
    note.stop(startS + NOTE_S);
  });
}
