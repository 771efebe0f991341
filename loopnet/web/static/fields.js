// The form: its text, its sliders, its errors, and the address that holds it.

const STEPS = 300;
const PREFIXES = [[1e9, "G"], [1e6, "M"], [1e3, "k"], [1, ""], [1e-3, "m"], [1e-6, "u"], [1e-9, "n"], [1e-12, "p"]];

export const form = document.getElementById("design");
const inputs = [...form.querySelectorAll("[name]")];
const sliders = [...form.querySelectorAll("[type=range]")];
const ends = (slider) => [Number(slider.dataset.low), Number(slider.dataset.high)];
const isCount = (slider) => slider.dataset.unit === "n";

for (const slider of sliders) {
  [slider.min, slider.max] = isCount(slider) ? ends(slider) : [0, STEPS];
}

export function texts() {
  const text = (input) => (input.type === "checkbox" ? (input.checked ? "on" : "") : input.value);
  return Object.fromEntries(inputs.map((input) => [input.name, text(input)]));
}

export function fill(values) {
  for (const input of inputs.filter((each) => Object.hasOwn(values, each.name))) {
    if (input.type === "checkbox") input.checked = Boolean(values[input.name]);
    else input.value = values[input.name];
  }
}

/** Hide the fields that do not count, and put the design in the address. */
export function refresh() {
  const now = texts();
  for (const row of form.querySelectorAll("[data-when]")) {
    row.hidden = !new RegExp(`^(?:${row.dataset.when})$`).test(now[row.dataset.other].trim());
  }
  history.replaceState(null, "", `#${new URLSearchParams(now)}`);
}

export const addressed = () => Object.fromEntries(new URLSearchParams(location.hash.slice(1)));

/** Write a slider's value into its field, and give that field's name. */
export function follow(slider) {
  const [low, high] = ends(slider);
  const { unit } = slider.dataset;
  let text = slider.value;
  if (!isCount(slider)) {
    const value = low * (high / low) ** (slider.value / STEPS);
    const [size, prefix] = unit ? PREFIXES.find(([each]) => value >= each * 0.9995) : [1, ""];
    text = `${Number((value / size).toPrecision(3))}${prefix}${unit}`;
  }
  form.elements[slider.dataset.for].value = text;
  slider.setAttribute("aria-valuetext", text);
  return slider.dataset.for;
}

/** Move the sliders to these SI values, but for one that is in the user's hand. */
export function place(values, held) {
  for (const slider of sliders) {
    const value = values[slider.dataset.for];
    if (value == null || slider === held) continue;
    const [low, high] = ends(slider);
    slider.value = isCount(slider) ? value : (STEPS * Math.log(value / low)) / Math.log(high / low);
    slider.setAttribute("aria-valuetext", form.elements[slider.dataset.for].value || "auto");
  }
}

/** Show a message beside the first of these fields that is in view; with none, clear them all. */
export function complain(message = "", ...names) {
  const input = names
    .map((name) => inputs.find((each) => each.name === name))
    .find((each) => each && !each.parentElement.hidden);
  for (const each of inputs) {
    each.setAttribute("aria-invalid", each === input);
    document.getElementById(`${each.name}-error`).textContent = each === input ? message : "";
  }
  document.getElementById("design-error").textContent = input ? "" : message;
}
