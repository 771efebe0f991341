// The loop to scale, from the server's sketch. The loop is one unit across.

const COLOURS = ["#b4621f", "#2e7d6b"];
const [RED, BLUE, SOIL] = ["#c0392b", "#1f6fb4", "#8a7a5a"];
const THINNEST = 0.005;
const LABEL_GAP = 0.07;
const ASIDE = 0.38; // of a direction: beyond this a label stands to that side

function shape(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

const label = (x, y, text, fill, anchor = "middle") =>
  shape("text", { x, y, fill, "text-anchor": anchor, "dominant-baseline": "middle" }, text);

function marked({ kind, label: text, place: [x, y], turn, outwards: [right, down] }) {
  const stroke = kind === "port" ? RED : BLUE;
  const style = { stroke, "stroke-width": 0.01, fill: "white", transform: `translate(${x} ${y}) rotate(${turn})` };
  const symbol = kind === "port"
    ? [shape("circle", { ...style, r: 0.02 })]
    : [shape("path", { ...style, stroke: "none", d: "M-.013-.04h.026v.08h-.026z" }),
       shape("path", { ...style, d: "M-.013-.04v.08m.026 0v-.08" })];
  const anchor = right > ASIDE ? "start" : right < -ASIDE ? "end" : "middle";
  return [...symbol, label(x + LABEL_GAP * right, y + LABEL_GAP * down, text, stroke, anchor)];
}

export function showDrawing({ wires, marks, floor, scale }) {
  const ground = floor
    ? [shape("polygon", { points: floor.corners.join(" "), fill: "#e6dcc8" }),
       label(0, Math.max(...floor.corners.map(([, y]) => y)) + 0.05, floor.label, SOIL)]
    : [];
  document.getElementById("drawing").replaceChildren(
    ...ground,
    ...wires.map(({ points, width }, i) => shape("polyline", {
      points: points.join(" "),
      fill: "none",
      stroke: COLOURS[i % COLOURS.length],
      "stroke-width": Math.max(width, THINNEST),
      "stroke-linejoin": "round",
    })),
    ...marks.flatMap(marked),
    shape("path", { d: `M-.6 .66v.04m0-.02h${scale.length}m0-.02v.04`, stroke: "black", "stroke-width": THINNEST, fill: "none" }),
    label(-0.57 + scale.length, 0.68, scale.label, "black", "start"),
  );
}
