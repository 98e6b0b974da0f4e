import { markup } from './markup.js';

export const STYLE = markup`
body { font: 15px/1.45 system-ui, sans-serif; color: #16191d; background: #fff; max-width: 1100px; margin: 0 auto; padding: 24px; }
h1 { margin: 0; font-size: 26px; }
h2 { margin: 34px 0 2px; font-size: 19px; }
p { margin: 2px 0 10px; color: #4b535c; }
.outcome, .notes { margin: 14px 0; padding: 9px 14px; border-left: 5px solid #8a6100; background: #fff6dd; color: inherit; overflow-wrap: anywhere; }
.notes { padding-left: 32px; }
.outcome.good { border-color: #00704f; background: #e6f6ef; }
.outcome.bad { border-color: #b3261e; background: #fdeceb; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(165px, 1fr)); gap: 10px; margin: 16px 0; }
dl div { border: 1px solid #d5dae0; border-radius: 6px; padding: 9px 12px; }
dt, small { color: #4b535c; font-size: 13px; }
dd { margin: 0; }
dd b { display: block; font-size: 22px; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; font-size: 14px; }
th, td { padding: 4px 8px; border-bottom: 1px solid #e2e6ea; text-align: right; vertical-align: top; white-space: nowrap; }
th { vertical-align: bottom; white-space: normal; border-color: #8b949e; }
.text { text-align: left; }
.words { text-align: left; min-width: 6em; white-space: normal; overflow-wrap: anywhere; }
.long { text-align: left; width: 100%; white-space: normal; overflow-wrap: anywhere; }
.name { display: inline-block; max-width: 16em; overflow: hidden; text-overflow: ellipsis; vertical-align: bottom; }
.warning { color: #7a5500; font-weight: 600; }
.alert { color: #b3261e; font-weight: 700; }
summary { cursor: pointer; margin: 12px 0; }
svg { display: block; width: 100%; break-inside: avoid; }
svg path { fill: none; stroke-linejoin: round; stroke-linecap: round; }
svg text { font-size: 12px; fill: #4b535c; }
svg .label { fill: #16191d; font-weight: 600; paint-order: stroke; stroke: #fff; stroke-width: 3px; }
.swatch { display: inline-block; width: 10px; height: 10px; margin-right: 6px; }
.map { border: 1px solid #d5dae0; border-radius: 6px; }
.grid { stroke: #e2e6ea; }
.curve { stroke-width: 1.8; }
.limit { stroke: #16191d; stroke-dasharray: 5 5; }
.ink { stroke: #16191d; stroke-width: 1.5; }
.line { stroke: #16191d; stroke-width: 3; }
.planned { stroke: #ccd2d9; stroke-width: 6; }
.flown { stroke: currentColor; stroke-width: 1.6; }
svg .pad { fill: currentColor; }
svg .ground { fill: #e4dccb; stroke: #6b5b3e; }
svg .zone { stroke: #b3261e; stroke-width: 1.5; fill-rule: evenodd; }
svg .zone.out { fill: #b3261e; fill-opacity: 0.16; }
svg .zone.partial { stroke-dasharray: 8 5; fill-opacity: 0.06; }
.footprint { fill: currentColor; fill-opacity: 0.07; stroke: currentColor; stroke-opacity: 0.4; }
`;
