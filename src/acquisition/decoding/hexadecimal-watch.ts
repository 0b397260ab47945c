import { isHexadecimal } from "../../lines/numbers.ts";
import type { PrintedLine } from "../../lines/printed-line.ts";

/** Of hexadecimal readings that move, over a third have a letter. Noise makes one now and then, and boot text a few. */
const SUSPICION_PER_OTHER_LINE = -0.1;
/** Boot text may hold a dump of memory, so more is needed before the first sample. */
const SUSPICION_TO_REFUSE = { atFirst: 20, amidSamples: 6 };

/** "200" is a number in decimal and in hexadecimal, so only the lines that come with it tell which. */
export class HexadecimalWatch {
  #suspicion = 0;
  #isProven = false;

  /** Gives whether this line proves it. */
  see(text: string, isAmidSamples: boolean): boolean {
    const enough = SUSPICION_TO_REFUSE[isAmidSamples ? "amidSamples" : "atFirst"];
    if (!isHexadecimal(text)) this.pass(1);
    else if (++this.#suspicion >= enough && !this.#isProven) return (this.#isProven = true);
    return false;
  }

  pass(lines: number): void {
    this.#suspicion = Math.max(0, this.#suspicion + lines * SUSPICION_PER_OTHER_LINE);
  }

  /** Whether lines like these may be hexadecimal. */
  doubts(lines: PrintedLine[]): boolean {
    const areWhole = lines.every(({ readings }) => readings.every(({ text }) => /^\d+(e\d+)?$/i.test(text)));
    return areWhole && (this.#isProven || this.#suspicion > 0);
  }
}
