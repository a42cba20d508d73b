export const STYLE = `
:root { color-scheme: light; --ink: #1c2530; --soft: #566170; --line: #dde2e8; --wash: #f5f7f9; --main: #0072b2; }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 1160px; padding: 24px 16px 48px; background: #fff; color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; }
h1, h3, li, p, dd, figcaption { overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 26px; line-height: 1.2; }
h2 { margin: 36px 0 4px; font-size: 19px; }
h3 { margin: 0; font-size: 14px; }
p { margin: 4px 0 12px; max-width: 82ch; }
a { color: var(--main); }
code { font-size: 0.92em; }
.note, figcaption, dt, small { color: var(--soft); }
nav { display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 14px 0 0; font-size: 14px; }
.verdict { margin: 14px 0; padding: 12px 16px; border-left: 5px solid #009e73; background: #eef8f4; }
.verdict.doubtful { border-color: #d55e00; background: #fdf3ea; }
.verdict h2 { margin: 0; font-size: 17px; }
.verdict p, .verdict ul { margin: 4px 0 0; max-width: none; }
.verdict ul { padding-left: 20px; }
.verdict li + li { margin-top: 4px; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(150px, 1fr)); gap: 12px; margin: 0; }
dl div { padding: 8px 12px; background: var(--wash); }
dt, small { font-size: 13px; }
dd { margin: 0; font-size: 19px; font-weight: 600; }
dd small { display: block; font-weight: 400; line-height: 1.35; }
input { width: min(100%, 340px); margin: 0 0 8px; padding: 6px 10px; border: 1px solid var(--soft); font: inherit; }
.scroll { max-height: 70vh; overflow: auto; border: 1px solid var(--line); }
table { width: 100%; border-collapse: separate; border-spacing: 0; font-size: 14px; font-variant-numeric: tabular-nums; }
th, td { padding: 4px 10px; border-bottom: 1px solid var(--line); text-align: right; white-space: nowrap; }
thead { position: sticky; top: 0; z-index: 2; background: var(--wash); }
thead th[colspan] { text-align: left; }
.group { border-left: 1px solid var(--line); }
.name { position: sticky; left: 0; background: #fff; text-align: left; }
.name div, .label { width: max-content; max-width: min(240px, 34vw); white-space: normal; overflow-wrap: anywhere; }
thead .name { background: var(--wash); }
#modes { margin: 0 0 18px; }
#modes h2 { margin-top: 20px; }
#modes p { margin-bottom: 8px; }
#modes .scroll { width: fit-content; max-width: 100%; }
.flag { display: block; color: #a84800; font-size: 12px; font-weight: 400; }
td svg { display: block; margin-left: auto; width: 96px; height: 20px; fill: var(--main); }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 300px), 1fr)); gap: 24px 28px; }
#sampler .figures, #plan .figures { grid-template-columns: repeat(auto-fill, minmax(min(100%, 340px), 1fr));
  max-width: 920px; }
figure { display: grid; grid-row: span 3; grid-template-rows: subgrid; gap: 2px; margin: 0; min-width: 0;
  break-inside: avoid; }
figure header { display: flex; align-items: start; justify-content: space-between; gap: 8px; max-width: 460px; }
figure.wide { display: block; grid-column: 1 / -1; width: fit-content; max-width: 100%; }
.wide header { max-width: none; }
.wide .picture { overflow-x: auto; }
.wide .plot { width: auto; max-width: none; }
.wide figcaption { width: 0; min-width: 100%; }
.save { flex: none; padding: 1px 8px; border: 1px solid var(--line); background: none; color: var(--soft); font: inherit;
  font-size: 12px; cursor: pointer; }
.save:hover { color: var(--main); border-color: var(--main); }
details { margin-top: 10px; }
summary { color: var(--main); cursor: pointer; }
figcaption { font-size: 13px; line-height: 1.4; }
.plot { display: block; width: 100%; max-width: 460px; height: auto; }
.key { color: var(--ink); white-space: nowrap; }
.key::before { content: ""; display: inline-block; width: 14px; height: 3px; margin-right: 4px; vertical-align: middle;
  background: var(--colour); }
footer { margin-top: 36px; font-size: 13px; }
@media (max-width: 480px) { .shape { display: none; } table { font-size: 13px; } th, td { padding: 4px 6px; } }
@media print { nav, input, .save { display: none; } .wide .plot { max-width: 100%; }
  .scroll { max-height: none; overflow: visible; } table { font-size: 11px; } }
`;
