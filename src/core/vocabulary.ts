/** Matches any of `whole` as a word of its own, or any of `parts` anywhere. */
function wordPattern(whole: string, parts: string): RegExp {
  const either = (list: string) => list.trim().split(/\s+/).join("|");
  return new RegExp(`(?<!\\p{L})(?:${either(whole)})(?!\\p{L})|${either(parts)}`, "iu");
}

/** What labs call their columns, in the languages that instruments ship in. */
const WORDS = {
  time: wordPattern(
    `t ts tms tus s sec secs seconds? ms msec us µs millis micros clock epoch date x.value x.axis tid czas čas cas
     aika idő час`,
    `time elapsed millisec microsec nanosec zeit temps(?!\\p{L}) tiempo tempo(?!\\p{L}) tijd zaman waktu время 时间 時間 시간`,
  ),
  counter: wordPattern(
    "n i k no nr id idx index samples? frames? seq sequence count counter points? row scan step line номер",
    "unnamed 序号 №",
  ),
  force: wordPattern(
    "f fx fy fz last сила",
    "force load kraft tension fuerza carga forza força нагрузк усили натяжени 力 载荷 荷重 하중",
  ),
  displacement: wordPattern(
    "pos weg ход lvdt",
    `disp(?!lay) extension deflect deform position distance travel stroke elongation crosshead auslenkung
     verformung déplacement desplazamiento deslocamento spostamento перемещени смещени прогиб удлинени 位移 变形 変位 변위`,
  ),
  exciter: wordPattern("input drive", "hammer shaker impact excit marteau martillo молот"),
  /** Says which of several series a row belongs to. */
  series: wordPattern("ch axis tag topic type field", "channel kanal sensor variable parameter канал датчик"),
  /** What a machine was told to do, or the most that it has seen. */
  commanded: wordPattern("cmd set max min peak", "command setpoint demand target soll"),
  /** Worked out from other columns, or no part of the motion. */
  secondary: wordPattern(
    "abs tgf at norm mag rms fit temp sd std",
    "absolut magnitude total resultant envelope energy model theor error uncertain temperat battery hammer excitation",
  ),
};

/** Whether a column's name says that it is of this kind. `elapsedMs` and `time_s` are read as two words. */
export function isNamed(kind: keyof typeof WORDS, name: string): boolean {
  return WORDS[kind].test(name) || WORDS[kind].test(name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2"));
}

const TIME_SPELLINGS = {
  s: /^(s|secs?|seconds?|sek|sekunden?|seg|segundos?|secondes?|с|сек|секунды?|秒)\.?$/i,
  ms: /^(ms|msecs?|millis|mill?i-?se[ckg]\p{L}*|мс|мсек|毫秒)\.?$/iu,
  us: /^([uµμ]s|[uµμ]secs?|micros|mi[ck]ro-?se[ckg]\p{L}*|мкс|微秒)\.?$/iu,
  ns: /^(ns|nsecs?|nanos|nano-?se[ckg]\p{L}*|нс)$/iu,
  min: /^(min|mins|minutes?|мин)\.?$/i,
  h: /^(h|hrs?|hours?|ч)$/i,
  d: /^(d|days?)$/i,
};

type TimeUnit = keyof typeof TIME_SPELLINGS;

export function timeUnitOf(text = ""): TimeUnit | undefined {
  return (Object.keys(TIME_SPELLINGS) as TimeUnit[]).find((unit) => TIME_SPELLINGS[unit].test(text));
}

const UNIT_SYMBOL =
  /^([mcuµμnk]?m|(?:[mkM]|da)?N|[muµμk]?V|[mu]?A|m?g|[kMG]?Pa|k?Hz|in|G|%|°C?|мм|см|мкм|м|к?Н|кгс|м?В)$/;
const UNIT_WORD =
  /^(kgf?|gf|lb[fs]?|kips?|deg|degrees?|rad|volts?|amperes?|newtons?|counts?|strain|[uµμ][eε]|microstrain|psi)$/i;

/** Whether `text` is a unit that could not as well be a column's name. */
export function isUnit(text: string): boolean {
  const [numerator] = text.split("/");
  return UNIT_SYMBOL.test(numerator) || UNIT_WORD.test(numerator) || timeUnitOf(text) !== undefined;
}

const USUAL_SYMBOLS: [RegExp, string][] = [
  [/^(n|newtons?)$/i, "N"],
  [/^kn$/i, "kN"],
  [/^(mm|millimet(er|re)s?)$/i, "mm"],
  [/^(cm|centimet(er|re)s?)$/i, "cm"],
  [/^met(er|re)s?$/i, "m"],
  [/^(microns?|[μµ]m)$/i, "µm"],
  [/^inch(es)?$/i, "in"],
  [/^volts?$/i, "V"],
  [/^kips$/i, "kip"],
];

/** "Newtons" as "N", so that a spelt-out unit can be converted. */
export function usualSymbol(unit: string): string {
  return USUAL_SYMBOLS.find(([spelling]) => spelling.test(unit))?.[1] ?? unit;
}

const PREFIXES: Record<string, number> = {
  "": 1,
  k: 1e3,
  c: 1e-2,
  m: 1e-3,
  u: 1e-6,
  µ: 1e-6,
  μ: 1e-6,
  n: 1e-9,
};
const PREFIXED = /^([kcmuµμn]?)([smNVAg])$/;

/** How many `to` make one `from`, where they differ only in their prefix, as mV and V do. */
export function prefixFactor(from: string, to: string): number | undefined {
  const [source, target] = [PREFIXED.exec(from), PREFIXED.exec(to)];
  return source && target && source[2] === target[2] ? PREFIXES[source[1]] / PREFIXES[target[1]] : undefined;
}
