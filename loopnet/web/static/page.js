// What the page does when the user acts. All text from outside goes in as textContent.

import * as charts from "./charts.js";
import { showDrawing } from "./drawing.js";
import * as fields from "./fields.js";
import { ask } from "./requests.js";

const PATIENCE = 400; // ms that a change waits for the answer before it, so that dragging redraws
const TYPING = 350; // ms after the last key
const byId = (id) => document.getElementById(id);
const presets = [...document.querySelectorAll("[data-preset]")];
const element = (tag, text) => Object.assign(document.createElement(tag), { textContent: text });
const list = (id, notices) => byId(id).replaceChildren(...notices.map((each) => element("li", each)));

let shown = null; // the fields of the design in view
let fitted = null; // the fields and the files of the fit in view
let sweeps = [];
let change = {}; // the field that was last changed, and its slider if that did it
let pending = null;
let isQueued = false;
let typing;

async function redraw() {
  const asked = fields.texts();
  const { name, slider } = change;
  try {
    const design = await ask("design", "design", asked);
    if (!design) return;
    shown = asked;
    fields.complain();
    if (!isQueued) fields.place({ ...design.found, ...design.values }, slider);
    showDrawing(design.drawing);
    byId("figures").replaceChildren(...design.figures.flatMap(([label, text]) => [element("dt", label), element("dd", text)]));
    list("notices", design.notices);
    byId("command").textContent = design.command;
    byId("stale").hidden = true;
    await charts.showDesign(design);
    document.dispatchEvent(new Event("drawn"));
  } catch (refusal) {
    fields.complain(refusal.message, refusal.field, name);
    byId("stale").hidden = !shown;
  }
}

async function update() {
  clearTimeout(typing);
  fields.refresh();
  if (isQueued) return;
  isQueued = true;
  await Promise.race([pending, new Promise((done) => setTimeout(done, PATIENCE))]);
  isQueued = false;
  pending = redraw();
}

function load(values) {
  fields.fill(values);
  change = {};
  update();
}

async function fit() {
  const asked = { ...fields.texts(), free: byId("free").value };
  const files = sweeps;
  try {
    const most = Number(byId("sweep").dataset.most);
    if (files.reduce((sum, file) => sum + file.size, 0) > most) {
      throw new Error(`The page takes up to ${most / 1e6} MB; use the command for more.`);
    }
    const found = await ask("fit", "fit", asked, files);
    if (!found) return;
    fitted = [asked, files];
    byId("sweep-error").textContent = "";
    byId("fit").hidden = false;
    Object.assign(byId("verdict"), { className: found.verdict, textContent: found.headline });
    list("fit-notices", found.notices);
    byId("fit-text").textContent = found.text;
    byId("fit-command").textContent = found.command;
    await charts.showFit(found.sweeps);
  } catch (refusal) {
    byId("sweep-error").textContent = refusal.message;
  }
}

function take(files) {
  if (!files.length) return;
  sweeps = [...files];
  byId("refit").disabled = false;
  byId("fitting").scrollIntoView();
  fit();
}

async function download({ download: name, of }) {
  const [asked, files] = of === "fit" ? fitted : [shown ?? fields.texts(), []];
  const error = byId(of === "fit" ? "sweep-error" : "download-error");
  try {
    const content = await ask(of + name, `download/${name}`, asked, files, (answer) => answer.blob());
    if (!content) return;
    error.textContent = "";
    const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(content), download: name });
    link.click();
    URL.revokeObjectURL(link.href);
  } catch (refusal) {
    error.textContent = refusal.message;
  }
}

function changed({ target, type }) {
  // Text and sliders act as they change, and lists and boxes once the choice is made.
  if (["text", "range"].includes(target.type) !== (type === "input")) return;
  change = target.type === "range" ? { name: fields.follow(target), slider: target } : { name: target.name };
  clearTimeout(typing);
  if (target.type === "text") typing = setTimeout(update, TYPING);
  else update();
}

for (const kind of ["input", "change"]) fields.form.addEventListener(kind, changed);
fields.form.addEventListener("keydown", ({ key }) => key === "Enter" && update());
for (const button of presets) button.addEventListener("click", () => load(JSON.parse(button.dataset.preset)));
for (const button of document.querySelectorAll("[data-download]")) button.addEventListener("click", () => download(button.dataset));
byId("sweep").addEventListener("change", ({ target }) => take(target.files));
byId("refit").addEventListener("click", fit);
for (const kind of ["dragover", "dragleave", "drop"]) {
  document.addEventListener(kind, (event) => {
    event.preventDefault();
    document.body.classList.toggle("dropping", kind === "dragover");
    if (kind === "drop") take(event.dataTransfer.files);
  });
}
const loadAddress = () => load({ ...JSON.parse(presets[0].dataset.preset), ...fields.addressed() });
window.addEventListener("hashchange", loadAddress);
loadAddress();
