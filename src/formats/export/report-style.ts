/** One column that reads on a screen and fits A4 or Letter. Verdicts are words, so they survive a grey printer. */
export const REPORT_STYLE = `
@page { margin: 16mm 15mm; @bottom-right { content: counter(page) " / " counter(pages); font: 8pt sans-serif; } }
* { box-sizing: border-box; }
body {
  max-width: 62rem; margin: 2.5rem auto; padding: 0 1.5rem; color: #18222e; background: #fff;
  font: 15px/1.45 system-ui, "Segoe UI", "DejaVu Sans", sans-serif; overflow-wrap: break-word;
}
h1 { margin: 0; font-size: 1.7em; line-height: 1.2; }
h2 { margin: 1.8em 0 0.6em; padding-bottom: 0.25em; border-bottom: 2px solid #18222e; font-size: 1.25em; }
h3 { margin: 1.3em 0 0.3em; font-size: 1em; }
h2, h3 { break-after: avoid; }
p { margin: 0.5em 0; }
.muted, dt, th { color: #4c5968; }
.muted { font-size: 0.9em; }
.simulated { margin-top: 1em; padding: 0.5em 0.8em; border: 2px solid #8a5200; color: #8a5200; font-weight: 600; }

.verdict { margin: 0.5em 0; padding: 0.3em 0.8em; border-left: 5px solid; break-inside: avoid; }
.verdict span { display: block; color: #18222e; }
.good { color: #00684b; }
.bad { color: #a92c12; }
.neutral { color: #4c5968; }

dl { display: grid; grid-template-columns: 13em 1fr; gap: 0.1em 1em; margin: 0; }
dd { margin: 0; overflow-wrap: anywhere; }
.unbroken, figure, tr, li { break-inside: avoid; }
ul { margin: 0; padding-left: 1.2em; }
li { white-space: pre-line; }
.caution li::marker { content: "! "; color: #8a5200; font-weight: 700; }

.scrolls { overflow-x: auto; }
table { width: 100%; border-collapse: collapse; font-size: 0.9em; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25em 0.8em 0.25em 0; border-bottom: 1px solid #d9dfe6; text-align: left; vertical-align: top; }
th { border-bottom-color: #4c5968; font-weight: 600; vertical-align: bottom; }
td.figure { white-space: nowrap; }

.charts { display: grid; grid-template-columns: 1fr 1fr; gap: 0.5em 1em; margin: 1em 0; }
figure { min-width: 0; margin: 0; }
figure.wide { grid-column: 1 / -1; }
svg { display: block; width: 100%; height: auto; }
figcaption { font-size: 0.85em; text-align: right; }
a { margin-left: 0.6em; color: #005c91; }

@media screen and (max-width: 44rem) { .charts, dl { grid-template-columns: 1fr; } }
@media print {
  body { max-width: none; margin: 0; padding: 0; font-size: 9pt; }
  .scrolls { overflow: visible; }
  table { font-size: 0.85em; }
  td.figure { white-space: normal; }
  figcaption { display: none; }
}
`;
