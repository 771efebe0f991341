// The charts. No text of the user's reaches them, as Plotly reads tags in its labels.

const [BLUE, ORANGE, GREY] = ["#1f6fb4", "#e07b00", "#777777"];
const CONFIG = { displayModeBar: false, responsive: true };
const BASE = { font: { size: 11 }, showlegend: false, dragmode: false };
const PATTERN_DEPTH = 30; // dB
const MANY_DECADES = 2.2;
const ROUND_FARADS = Array.from({ length: 36 }, (_, i) => [1, 2, 5][i % 3] * 10 ** (Math.floor(i / 3) - 14));
const WIDE = 12; // the ratio of a band's ends from which its axis is logarithmic

const line = (x, y, color = BLUE) => ({ x, y, mode: "lines", line: { color } });

function draw(name, traces, y, more = {}) {
  const f = traces.flatMap((trace) => [trace.x[0], trace.x.at(-1)]);
  const isWide = Math.max(...f) > WIDE * Math.min(...f);
  const xaxis = { type: isWide ? "log" : "linear", tickformat: "~s", ticksuffix: "Hz", nticks: 5, tickangle: 0, hoverformat: ".6~s" };
  const layout = { ...BASE, margin: { l: 66, r: 14, t: 6, b: 24 }, xaxis, yaxis: { nticks: 6, ...y }, ...more };
  return Plotly.react(`chart-${name}`, traces, layout, CONFIG);
}

/** From zero; but logarithmic for a capacitance, and for values that span many decades. */
function axisFor(values, ticksuffix, tickformat = "~s") {
  const drawn = values.filter(Boolean);
  const decades = Math.log10(Math.max(...drawn) / Math.min(...drawn));
  let scale = decades > MANY_DECADES ? { type: "log", dtick: Math.ceil(decades / 5) } : { rangemode: "tozero" };
  if (ticksuffix === "F" && decades <= MANY_DECADES) scale = { type: "log", tickvals: ROUND_FARADS };
  return { ...scale, ticksuffix, tickformat, hoverformat: `.4${tickformat}` };
}

function pattern(cuts, peak) {
  const top = 5 * Math.ceil(peak / 5);
  const floor = top - PATTERN_DEPTH;
  const traces = cuts.map((cut, i) => ({
    type: "scatterpolar",
    mode: "lines",
    name: cut.name,
    theta: cut.degrees,
    r: cut.gain.map((gain) => Math.max(gain ?? floor, floor)),
    line: { color: [BLUE, ORANGE][i], dash: i ? "dash" : "solid" },
  }));
  const polar = { radialaxis: { range: [floor, top], dtick: 10, angle: 45, tickangle: 45 }, angularaxis: { dtick: 90 } };
  const layout = { ...BASE, margin: { l: 36, r: 0, t: 20, b: 20 }, polar, showlegend: true };
  return Plotly.react("chart-pattern", traces, layout, CONFIG);
}

export function showDesign({ curves, dip, frequency, gain, pattern: cuts, antenna_factor: factor }) {
  const { f } = curves;
  const mark = { type: "line", x0: frequency, x1: frequency, yref: "paper", y0: 0, y1: 1, line: { color: GREY, width: 1, dash: "dot" } };
  const marked = { shapes: f[0] <= frequency && frequency <= f.at(-1) ? [mark] : [] };
  const least = Math.min(...dip.vswr.filter(Boolean));
  const percent = curves.efficiency.map((each) => each && 100 * each);
  document.getElementById("chart-factor").parentElement.hidden = !factor;
  return Promise.all([
    draw("capacitor", [line(f, curves.capacitor)], axisFor(curves.capacitor, "F"), marked),
    draw("efficiency", [line(f, percent)], axisFor(percent, " %", "~g"), marked),
    draw("voltage", [line(f, curves.peak_voltage)], axisFor(curves.peak_voltage, "V"), marked),
    draw("vswr", [line(dip.f, dip.vswr)], least < 4 ? { range: [1, 6] } : axisFor(dip.vswr, "")),
    pattern(cuts, gain),
    factor && draw("factor", [line(f, factor)], {}, marked),
  ]);
}

export function showFit(sweeps) {
  const traces = sweeps.flatMap((sweep, i) => [
    { x: sweep.f, y: sweep.data, mode: "markers", marker: { color: ORANGE, size: 5 }, name: "data", showlegend: !i },
    { ...line(sweep.fine, sweep.model), name: "model", showlegend: !i },
  ]);
  return draw("fit", traces, {}, { showlegend: true, dragmode: "zoom" });
}
