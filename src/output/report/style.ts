// Every colour is a variable, and a chart takes its own from the verdict of the card that holds it.
export const STYLE = `
:root {
  color-scheme: light dark;
  --page: #f7f5f0; --card: #fff; --ink: #1d2126; --muted: #636a73; --rule: #e7e4dc; --hatch: #d6d2c8;
  --rising: #0b7a4b; --steady: #2563b8; --fading: #a65c00; --old-news: #bb3340; --comeback: #7c45c9;
  --line-0: #2563b8; --line-1: #d9730d; --line-2: #0b8a55; --line-3: #c93a6b;
  --line-4: #8a56d6; --line-5: #17a2b0; --line-6: #9a8408; --line-7: #7a828c;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    --page: #111417; --card: #1a1e23; --ink: #e9e7e2; --muted: #9aa2ac; --rule: #2b3138; --hatch: #434b55;
    --rising: #4fd39a; --steady: #74adff; --fading: #f2b04e; --old-news: #ff8489; --comeback: #bf9bff;
    --line-0: #74adff; --line-2: #4fd39a; --line-3: #ff84ad; --line-4: #bf9bff; --line-6: #d8c24a;
  }
}
* { box-sizing: border-box; margin: 0; }
body {
  --tone: var(--muted);
  max-width: 1180px; margin: auto; padding: clamp(24px, 5vw, 52px) clamp(14px, 3vw, 32px);
  background: var(--page); color: var(--ink); overflow-wrap: anywhere;
  font: 15px/1.5 Inter, system-ui, -apple-system, "Segoe UI", Roboto, sans-serif;
}
.rising { --tone: var(--rising); }
.steady { --tone: var(--steady); }
.fading, .falling { --tone: var(--fading); }
.old-news { --tone: var(--old-news); }
.comeback { --tone: var(--comeback); }
.unknown { --tone: var(--muted); }

h1 { font-size: clamp(30px, 5vw, 44px); line-height: 1.15; letter-spacing: -0.025em; margin: 4px 0 8px; }
h2 { font-size: 21px; letter-spacing: -0.015em; margin: 44px 0 14px; }
h3 { font-size: 19px; letter-spacing: -0.015em; line-height: 1.3; }
h4 { font-size: 13px; }
.eyebrow, .badge { font-size: 11px; font-weight: 700; letter-spacing: 0.08em; text-transform: uppercase; }
.eyebrow, .note, footer { color: var(--muted); }
.note, footer { font-size: 13px; }
header { margin-bottom: 28px; }
header p:last-child { font-size: 17px; }
.notice { padding: 12px 16px; border-left: 3px solid var(--fading); border-radius: 4px; background: var(--card); }
.notice + h2 { margin-top: 28px; }
footer { margin-top: 36px; max-width: 80ch; }
footer p + p { margin-top: 8px; }

.card { min-width: 0; padding: 20px; background: var(--card); border: 1px solid var(--rule); border-radius: 14px; break-inside: avoid; }
.grid { display: grid; gap: 14px; grid-template-columns: repeat(auto-fit, minmax(min(100%, var(--least)), 1fr)); }
.verdicts { --least: 245px; }
.pair { --least: 380px; }
.lists { --least: 300px; }
.lists > :only-child { max-width: 560px; }
.scales { --least: 230px; }
.row { gap: 14px 26px; margin-top: 12px; padding-top: 16px; border-top: 1px solid var(--rule); }
.row > section { min-width: 0; }
.related { font-size: 14px; }
#waves { margin-top: 14px; }
.verdict { display: flex; flex-direction: column; gap: 8px; color: inherit; text-decoration: none; }
.verdict:hover, .verdict:focus-visible { border-color: var(--tone); }
.reason { flex: 1; font-size: 14px; }
.reason .note { display: block; margin-top: 4px; }
.answer strong { display: block; font-size: 18px; line-height: 1.25; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 16px; font-size: 13px; }
.legend i { display: inline-block; width: 14px; height: 3px; margin-right: 6px; vertical-align: middle; }
.badge {
  align-self: flex-start; padding: 3px 10px; border-radius: 99px; white-space: nowrap;
  color: var(--tone); background: color-mix(in srgb, var(--tone) 11%, transparent);
}
.term + .term { margin-top: 14px; }
.heading { display: flex; flex-wrap: wrap; align-items: baseline; gap: 2px 10px; margin-bottom: 6px; }
.heading .badge { align-self: center; }
.heading > :nth-last-child(2) { margin-right: auto; }
.movement { font-size: 13px; font-weight: 600; color: var(--tone); }

.chart { color: var(--tone); min-width: 0; }
.chart svg { --plot-background: var(--card); display: block; }
.chart [aria-label="tip"] { color: var(--ink); stroke: var(--hatch); }
.chart:hover { position: relative; }
.spark { height: 76px; }
.small { height: 140px; }
.wide { height: 240px; }
.patterns { position: absolute; }
#gap line { stroke: var(--hatch); }

table { width: 100%; border-collapse: collapse; font-size: 0.94em; }
th { font-size: 12px; font-weight: 500; color: var(--muted); text-align: left; white-space: nowrap; }
th, td { padding: 7px 0; vertical-align: baseline; }
td { border-top: 1px solid var(--rule); }
.number { padding-left: 16px; text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.post { text-align: left; }
.bar { width: 30%; padding-left: 12px; }
.bar div { height: 8px; min-width: 2px; border-radius: 4px; background: var(--tone); opacity: 0.7; }
@media (max-width: 560px) {
  .card { padding: 16px 14px; }
  .wide { height: 190px; }
}
`;
