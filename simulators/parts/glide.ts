/** A quantity that an actuator or a hand moves to its target smoothly, starting and ending at rest. */
export class Glide {
  value: number;
  target: number;
  #from = 0;
  #seconds = 0;
  #elapsedS = 0;

  constructor(value: number) {
    this.value = value;
    this.target = value;
  }

  get moving(): boolean {
    return this.#elapsedS < this.#seconds;
  }

  moveTo(target: number, seconds: number): void {
    this.#from = this.value;
    this.target = target;
    this.#seconds = seconds;
    this.#elapsedS = 0;
  }

  advance(stepS: number): void {
    if (!this.moving) return;
    this.#elapsedS += stepS;
    const progress = (1 - Math.cos((Math.PI * this.#elapsedS) / this.#seconds)) / 2;
    this.value = this.moving ? this.#from + (this.target - this.#from) * progress : this.target;
  }
}
